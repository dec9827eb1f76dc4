/*
 * describe.c
 *	  Gathers what there is to say about each query's decomposition.
 */
#include "postgres.h"

#include "explain/explanation.h"
#include "table/join.h"
#include "util/budget.h"

static BagNote *
describe_bag(const Program *program, const QueryPlan *plan,
			 const QueryTree *tree, int position)
{
	const PlanBag *bag = list_nth(plan->bags, position);
	BagNote *note = palloc0(sizeof(BagNote));

	note->number = position + 1;
	note->parent = bag->parent + 1;
	note->variables = program_names(program, bag->vars);
	note->projected = program_names(
		program,
		list_intersection_int(bag->projected, plan->query->body->named));
	if (bag->parent >= 0)
		note->link = program_names(
			program,
			list_intersection_int(
				bag->vars,
				((PlanBag *) list_nth(plan->bags, bag->parent))->vars));
	note->tuples = tree != NULL ?
					   ((Table *) list_nth(tree->bags, position))->nrows :
					   rint(hypergraph_size(&plan->graph, bag->vars));
	return note;
}

/* The first of the bags that join most of the variables. */
static int
best_bag(const QueryPlan *plan, const List *vars)
{
	int best = 0;
	int most = 0;
	ListCell *cell;

	foreach(cell, plan->bags)
	{
		const PlanBag *bag = lfirst(cell);
		int count = varset_count_common(vars, bag->vars) +
					varset_count_common(vars, bag->projected);

		budget_poll();
		if (count > most)
		{
			best = foreach_current_index(cell);
			most = count;
		}
	}
	return best;
}

static void
place_items(const QueryPlan *plan, const List *bags)
{
	const QueryDef *query = plan->query;
	ListCell *cell;

	foreach(cell, query->body->items)
	{
		const BodyItem *item = lfirst(cell);
		BagNote *bag =
			list_nth(bags, best_bag(plan, decompose_item_vars(query, item)));
		List **list = item->is_atom ? &bag->atoms : &bag->conditions;

		*list = lappend(*list, source_excerpt(item->span));
	}
	foreach(cell, query->patterns)
	{
		const Pattern *pattern = lfirst(cell);
		BagNote *bag = list_nth(bags, plan_find_bag(plan, pattern->vars));

		bag->patterns = lappend(bag->patterns, source_excerpt(pattern->span));
	}
}

static void
describe_plan(QueryNote *note, const Program *program, const QueryPlan *plan,
			  const QueryTree *tree)
{
	ListCell *cell;

	note->origin = plan->origin;
	note->width = rint(plan->width * 1000) / 1000;
	for (int b = 0; b < list_length(plan->bags); b++)
	{
		BagNote *bag = describe_bag(program, plan, tree, b);

		note->bags = lappend(note->bags, bag);
		if (bag->parent > 0)
		{
			BagNote *parent = list_nth(note->bags, bag->parent - 1);

			parent->children = lappend(parent->children, bag);
		}
	}
	place_items(plan, note->bags);
	foreach(cell, plan->origin != PLAN_HEAD ? plan_widening(plan) : NIL)
		note->widening = lappend(
			note->widening,
			source_excerpt(*(const Span *) ((Edge *) lfirst(cell))->source));
	if (tree != NULL)
		note->results = join_count(&(TableJoin){.tables = tree->bags}, NIL);
}

/* A QueryNote for each query, weighed or not. */
List *
explain_queries(const Program *program, const List *plans,
				const Closure *closure)
{
	static const char *const domains[] = {[DOMAIN_NONNEGATIVE] = "nonnegative",
										  [DOMAIN_INTEGER] = "integer",
										  [DOMAIN_BINARY] = "binary",
										  [DOMAIN_FREE] = "free"};
	List *notes = NIL;
	int nplanned = 0;
	ListCell *cell;

	foreach(cell, program->queries)
	{
		const QueryDef *query = lfirst(cell);
		QueryNote *note = palloc0(sizeof(QueryNote));

		note->name = query->name;
		note->head = program_names(program, query->head);
		note->domain = domains[query->domain];
		notes = lappend(notes, note);
		if (query->patterns == NIL)
			continue;

		/*
		 * Estimates tell something of the data, so they need the right to it.
		 */
		if (closure == NULL)
			scan_check_rights(query);
		describe_plan(note, program, list_nth(plans, nplanned),
					  closure != NULL ? list_nth(closure->trees, nplanned) :
										NULL);
		nplanned++;
	}
	return notes;
}
