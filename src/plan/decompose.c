/*
 * decompose.c
 *	  Checks the bags that a decompose statement gives.
 */
#include "postgres.h"

#include "graph/jointree.h"
#include "plan/plan.h"
#include "util/budget.h"
#include "util/spelling.h"

static bool
occurs_elsewhere(const Body *body, const BodyItem *item, int var)
{
	ListCell *cell;

	foreach(cell, body->items)
		if (lfirst(cell) != item &&
			list_member_int(((BodyItem *) lfirst(cell))->vars, var))
			return true;
	return false;
}

/* The item's variables that need a bag. */
List *
decompose_item_vars(const QueryDef *query, const BodyItem *item)
{
	List *vars = NIL;
	ListCell *cell;

	foreach(cell, item->vars)
	{
		budget_poll();
		if (list_member_int(query->head, lfirst_int(cell)) ||
			occurs_elsewhere(query->body, item, lfirst_int(cell)))
			vars = lappend_int(vars, lfirst_int(cell));
	}
	return vars;
}

static void
require_fit(const Program *program, const QueryDef *query, const List *vars,
			const char *what, int location)
{
	if (varset_find_superset(query->bags, vars) < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
				errmsg("%s fits in no bag of query \"%s\"", what, query->name),
				errdetail("Some bag must hold all of {%s}.",
						  spelling_join(program_names(program, vars))),
				errhint("Widen or add a bag, or drop the decompose statement "
						"and let lpcq find the bags."),
				source_errposition(location));
}

void
decompose_check(const Program *program, const QueryDef *query)
{
	int location = query->decompose->name->span.start;
	int unlinked;
	ListCell *cell;

	foreach(cell, query->body->items)
	{
		const BodyItem *item = lfirst(cell);

		require_fit(program, query, decompose_item_vars(query, item),
					psprintf("%s %s", item->is_atom ? "atom" : "condition",
							 source_excerpt(item->span)),
					item->span.start);
	}
	foreach(cell, query->patterns)
	{
		const Pattern *pattern = lfirst(cell);

		require_fit(program, query, pattern->vars,
					psprintf("pattern %s", source_excerpt(pattern->span)),
					pattern->span.start);
	}
	if (query->domain == DOMAIN_BINARY)
		require_fit(program, query, query->head, "the head of a binary query",
					location);

	unlinked = jointree_build(query->bags).unlinked;
	if (unlinked >= 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
				errmsg("the bags of query \"%s\" form no tree", query->name),
				errdetail("They cannot be linked so that the bags with "
						  "variable \"%s\" are connected, and those with each "
						  "other variable too.",
						  program_variable(program, unlinked)->name),
				errhint("Add \"%s\" to the bags between, or drop the decompose "
						"statement and let lpcq find the bags.",
						program_variable(program, unlinked)->name),
				source_errposition(location));
}
