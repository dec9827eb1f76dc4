/*
 * spelling.c
 *	  Lists of names, and hints for misspelt ones.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "utils/varlena.h"

#include "util/spelling.h"

/* The first place of the name in the list, or -1. */
int
spelling_position(const List *names, const char *name)
{
	for (int i = 0; i < list_length(names); i++)
		if (strcmp(list_nth(names, i), name) == 0)
			return i;
	return -1;
}

List *
spelling_except(const List *names, const List *excluded)
{
	List *rest = NIL;
	ListCell *cell;

	foreach(cell, names)
		if (spelling_position(excluded, lfirst(cell)) < 0)
			rest = lappend(rest, lfirst(cell));
	return rest;
}

/* The candidate that the name most likely meant, or NULL if none is close. */
const char *
spelling_closest(const char *name, List *candidates)
{
	int length = (int) strlen(name);
	int allowed = length < 2 ? 0 : length < 4 ? 1 : length < 9 ? 2 : 3;
	const char *closest = NULL;
	ListCell *cell;

	foreach(cell, candidates)
	{
		const char *candidate = lfirst(cell);
		int distance;

		if (pg_strcasecmp(name, candidate) == 0)
			return candidate;
		if (allowed <= 0)
			continue;
		distance = varstr_levenshtein_less_equal(name, length, candidate,
												 (int) strlen(candidate), 1, 1,
												 1, allowed, true);
		if (distance <= allowed)
		{
			closest = candidate;
			allowed = distance - 1;
		}
	}
	return closest;
}

/* For ereport(): suggests a close candidate, or else the other hint, if any. */
int
spelling_errhint(const char *name, List *candidates, const char *otherwise)
{
	const char *closest = spelling_closest(name, candidates);

	if (closest != NULL && pg_strcasecmp(name, closest) == 0)
		return errhint("Perhaps you meant \"%s\". Names fold to lower case "
					   "unless they are in double quotes.",
					   closest);
	if (closest != NULL)
		return errhint("Perhaps you meant \"%s\".", closest);
	return otherwise != NULL ? errhint("%s", otherwise) : 0;
}

/* The names with commas between. */
char *
spelling_join(List *names)
{
	StringInfoData text;
	ListCell *cell;

	initStringInfo(&text);
	foreach(cell, names)
	{
		if (foreach_current_index(cell) > 0)
			appendStringInfoString(&text, ", ");
		appendStringInfoString(&text, lfirst(cell));
	}
	return text.data;
}
