/*
 * settings.c
 *	  The lpcq.* settings, which the module defines as it is loaded.
 */
#include "postgres.h"

#include <limits.h>

#include "fmgr.h"
#include "utils/guc.h"

#include "api/settings.h"
#include "model/solution.h"

PG_MODULE_MAGIC;

#define KB_PER_MB 1024
#define DEFAULT_MEMORY_LIMIT (Min(2048 * KB_PER_MB, MAX_KILOBYTES))

/* NOLINTNEXTLINE(bugprone-reserved-identifier): the name is PostgreSQL's */
PGDLLEXPORT void _PG_init(void);

static Settings settings = {.method = METHOD_AUTO,
							.memory_limit = DEFAULT_MEMORY_LIMIT};

static const struct config_enum_entry methods[] = {
	{"auto", METHOD_AUTO, false},
	{"natural", METHOD_NATURAL, false},
	{"factorized", METHOD_FACTORIZED, false},
	{"incremental", METHOD_INCREMENTAL, false},
	{NULL, 0, false}};

void
_PG_init(void)
{
	DefineCustomEnumVariable(
		"lpcq.method", "Sets how lpcq interprets and solves a program.",
		"The optimum is the same with each.", &settings.method, METHOD_AUTO,
		methods, PGC_USERSET, 0, NULL, NULL, NULL);
	DefineCustomIntVariable(
		"lpcq.time_limit", "Sets the time that one call of lpcq may take.",
		"Zero turns the limit off.", &settings.time_limit, 0, 0, INT_MAX,
		PGC_USERSET, GUC_UNIT_MS, NULL, NULL, NULL);
	DefineCustomIntVariable(
		"lpcq.memory_limit", "Sets the memory that one call of lpcq may use.",
		"That includes GLPK's.", &settings.memory_limit, DEFAULT_MEMORY_LIMIT,
		KB_PER_MB, MAX_KILOBYTES, PGC_SUSET, GUC_UNIT_KB, NULL, NULL, NULL);
	DefineCustomRealVariable(
		"lpcq.mip_gap",
		"Sets the relative gap at which an integer solution counts as optimal.",
		NULL, &settings.mip_gap, 0, 0, 1, PGC_USERSET, 0, NULL, NULL, NULL);
	DefineCustomIntVariable(
		"lpcq.progress", "Sets the time between lpcq's progress notices.",
		"Zero turns them off.", &settings.progress, 0, 0, INT_MAX, PGC_USERSET,
		GUC_UNIT_MS, NULL, NULL, NULL);
	MarkGUCPrefixReserved("lpcq");
}

/* A call takes a copy, since the SQL that it runs might change them. */
Settings
settings_get(void)
{
	return settings;
}
