/*
 * eliminate.c
 *	  Projects and aggregates a join along a decomposition.
 *
 * Each step joins the tables that have some variables, and replaces them by one
 * that lacks those.  No step joins more than a bag.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "graph/hypergraph.h"
#include "table/join.h"
#include "util/budget.h"

/* A program has many such joins, so each gets a shorter search than a query. */
#define MAX_EXACT_VARIABLES 10

static void
measure_table(Edge *edge)
{
	const Table *table = edge->source;

	edge->rows = table->nrows;
	edge->distinct = alloc_array(double, list_length(edge->vars));
	for (int c = 0; c < list_length(edge->vars); c++)
	{
		Grouping values =
			table_group(table, list_make1_int(list_nth_int(edge->vars, c)));

		edge->distinct[c] = values.ngroups;
		grouping_free(&values);
	}
}

static List *
plan_steps(const TableJoin *join, const List *kept, const List *first)
{
	Hypergraph graph = {.measure = measure_table};
	ListCell *cell;

	foreach(cell, join->tables)
		hypergraph_add(&graph, EDGE_RELATION, ((Table *) lfirst(cell))->vars,
					   lfirst(cell));
	foreach(cell, join->predicates)
		hypergraph_add(&graph, EDGE_CONDITION,
					   ((Predicate *) lfirst(cell))->vars, NULL);
	return hypergraph_eliminate(&graph, kept, first, MAX_EXACT_VARIABLES);
}

/*
 * Adds what the other tables say about the bag.  That keeps the step within the
 * bag's width, and gives values to variables that only a predicate brought in.
 */
static void
add_projections(TableJoin *part, const List *others, const List *bag)
{
	List *covered = NIL;
	ListCell *cell;

	foreach(cell, part->tables)
		covered = list_concat_unique_int(covered,
										 ((Table *) lfirst(cell))->vars);
	foreach(cell, others)
	{
		const Table *other = lfirst(cell);
		List *common = list_intersection_int(other->vars, bag);

		if (list_length(common) > 1 || !varset_is_subset(common, covered))
			join_add(part, table_project(other, common));
	}
}

static void
take_step(TableJoin *rest, const Step *step, bool counting)
{
	List *remaining = list_difference_int(step->bag, step->eliminated);
	TableJoin part = {0};
	ListCell *cell;

	foreach(cell, rest->tables)
	{
		Table *table = lfirst(cell);

		if (varset_overlap(table->vars, step->eliminated) ||
			(varset_is_subset(table->vars, remaining) &&
			 (counting || table->amounts == NULL)))
		{
			join_add(&part, table);
			rest->tables = foreach_delete_current(rest->tables, cell);
		}
	}
	foreach(cell, rest->predicates)
		if (varset_is_subset(((Predicate *) lfirst(cell))->vars, step->bag))
		{
			part.predicates = lappend(part.predicates, lfirst(cell));
			rest->predicates = foreach_delete_current(rest->predicates, cell);
		}
	if (join_find_table(&part, step->bag) == NULL)
		add_projections(&part, rest->tables, step->bag);
	join_add(rest, multiway_join(&part, remaining, counting));
}

static TableJoin *
without_amounts(const TableJoin *join)
{
	TableJoin *plain = join_copy(join);
	ListCell *cell;

	foreach(cell, plain->tables)
		lfirst(cell) = table_share(lfirst(cell), ((Table *) lfirst(cell))->vars,
								   NULL);
	return plain;
}

static Table *
eliminate(const TableJoin *join, const List *vars, const List *existential,
		  bool counting)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "lpcq elimination", ALLOCSET_DEFAULT_SIZES);
	MemoryContext outer = MemoryContextSwitchTo(scratch);
	TableJoin *rest = counting ? join_copy(join) : without_amounts(join);
	Table *result;
	ListCell *cell;

	foreach(cell, plan_steps(rest, vars, existential))
	{
		const Step *step = lfirst(cell);

		take_step(rest, step,
				  counting && !varset_overlap(step->eliminated, existential));
	}
	result = multiway_join(rest, vars, counting);
	MemoryContextSwitchTo(outer);
	result = table_copy(result);
	MemoryContextDelete(scratch);
	return result;
}

/* The distinct values that the variables have in the join's results. */
Table *
join_project(const TableJoin *join, const List *vars)
{
	const Table *table = join->consistent ? join_find_table(join, vars) : NULL;

	if (table != NULL)
		return table_project(table, vars);
	return eliminate(join, vars, NIL, false);
}

/*
 * The same, each with the sum over its results of the product of their amounts.
 * Results that differ only in existential variables count once; no table with
 * amounts has such a variable.
 */
Table *
join_aggregate(const TableJoin *join, const List *vars, const List *existential)
{
	const Table *whole = linitial(join->tables);

	if (list_length(join->tables) == 1 && join->predicates == NIL &&
		!varset_overlap(whole->vars, existential))
		return table_aggregate(whole, vars);
	return eliminate(join, vars, existential, true);
}

/* The number of results, whatever their amounts. */
double
join_count(const TableJoin *join, const List *existential)
{
	const Table *total = join_aggregate(without_amounts(join), NIL,
										existential);

	return total->nrows > 0 ? table_amount(total, 0).value : 0;
}
