/*
 * diagnose.c
 *	  lpcq_diagnose(): why a program has no optimum.
 */
#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"

#include "api/call.h"
#include "report/constraint.h"
#include "report/keys.h"
#include "report/verdict.h"
#include "weighting/weighting.h"

COMPAT_SQL_FUNCTION(lpcq_diagnose);

static void
put_finding(Call *call, const char *name, Jsonb *key, const char *detail)
{
	Datum values[] = {
		CStringGetTextDatum(verdict_status_name(call->solution->status)),
		CStringGetTextDatum(name), JsonbPGetDatum(key),
		CStringGetTextDatum(detail)};
	bool nulls[lengthof(values)] = {0};

	call_put_row(call, values, nulls);
}

static void
put_conflict(Call *call)
{
	const Closure *closure = call->closure;
	List *rows = solve_conflict(&closure->instance, &call->settings,
								call->solution);
	MemoryContext caller = MemoryContextSwitchTo(call->row_context);
	ListCell *cell;

	foreach(cell, rows)
	{
		const RowBlock *block = closure_find_block(closure, lfirst_int(cell));
		KeyWriter writer = keys_start(closure->codebook, block->keys);
		int row = lfirst_int(cell) - block->first_row;

		put_finding(call, block->comparison->name, keys_write(&writer, row),
					constraint_text(closure, block, row));
	}
	MemoryContextSwitchTo(caller);
}

static void
put_ray(Call *call, const QueryTree *tree)
{
	const Table *ray = weighting_sparse(tree, call->solution);
	KeyWriter writer = keys_start(call->closure->codebook, ray);
	MemoryContext caller = MemoryContextSwitchTo(call->row_context);

	for (int row = 0; row < ray->nrows; row++)
	{
		double rate = table_amount(ray, row).value;

		put_finding(
			call, tree->plan->query->name, keys_write(&writer, row),
			psprintf("its weight can %s without limit, by %.6g for each "
					 "step along the ray",
					 rate > 0 ? "grow" : "fall", fabs(rate)));
	}
	MemoryContextSwitchTo(caller);
}

static Datum
diagnose(Call *call)
{
	ListCell *cell;

	InitMaterializedSRF(call->fcinfo, 0);
	call->keep_sides = true;
	call_plan(call);
	call_fetch(call);
	call_solve(call);
	if (call->solution->status == STATUS_INFEASIBLE)
		put_conflict(call);
	else if (call->solution->status == STATUS_UNBOUNDED)
		foreach(cell, call->closure->trees)
			put_ray(call, lfirst(cell));
	else
		verdict_require_optimum(call->closure, call->solution);
	return (Datum) 0;
}

/* lpcq_diagnose(program, params) */
Datum
lpcq_diagnose(PG_FUNCTION_ARGS)
{
	return call_run(fcinfo, 1, diagnose);
}
