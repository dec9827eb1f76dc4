/*
 * multiway.c
 *	  Joins several tables at once, and projects the result.
 */
#include "postgres.h"

#include "table/join.h"
#include "util/budget.h"

Table *
table_filter(const Table *table, Predicate *predicate)
{
	const Table *inputs = table_share(table, predicate->vars, NULL);
	int *codes = alloc_array(int, list_length(predicate->vars));
	int *verdicts = alloc_array(int, table->nrows);

	for (int row = 0; row < table->nrows; row++)
	{
		budget_poll_at(row);
		for (int c = 0; c < list_length(inputs->vars); c++)
			codes[c] = inputs->columns[c][row];
		verdicts[row] = predicate->holds(predicate, codes) ? row : NO_ROW;
	}
	return table_keep(table, verdicts);
}

/* Joins a table with one whose variables it has. */
static Table *
absorb(const Table *table, const Table *part)
{
	int *matches = table_lookup(table, part, part->vars);

	if (part->amounts != NULL)
	{
		Amount *products = alloc0_array(Amount, table->nrows);

		for (int row = 0; row < table->nrows; row++)
		{
			budget_poll_at(row);
			if (matches[row] != NO_ROW)
				products[row] = amount_distribute(table_amount(table, row),
												  part->amounts[matches[row]]);
		}
		table = table_share(table, table->vars, products);
	}
	return table_keep(table, matches);
}

/*
 * The distinct values of the variables in the join; if counting, each with the
 * sum of the products of the amounts.  Otherwise no table has amounts.
 */
Table *
multiway_join(const TableJoin *join, const List *vars, bool counting)
{
	List *all = NIL;
	List *parts;
	Table *result;
	ListCell *cell;

	foreach(cell, join->tables)
		all = list_concat_unique_int(all, ((Table *) lfirst(cell))->vars);
	result = join_find_table(join, all);
	if (result == NULL)
		return leapfrog_join(join, vars, counting);

	parts = list_delete_ptr(list_copy(join->tables), result);
	foreach(cell, parts)
		result = absorb(result, lfirst(cell));
	foreach(cell, join->predicates)
		result = table_filter(result, lfirst(cell));
	return counting ? table_aggregate(result, vars) :
					  table_project(result, vars);
}
