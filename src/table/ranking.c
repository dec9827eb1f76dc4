/*
 * ranking.c
 *	  Codes renumbered in the order of their values, for a binary search.
 */
#include "postgres.h"

#include "table/ranking.h"
#include "util/budget.h"

typedef struct Order
{
	Predicate *judge;
	int position; /* of the variable among the predicate's */
} Order;

static int
compare_codes(const void *a, const void *b, void *argument)
{
	const Order *order = argument;

	budget_poll();
	return order->judge->compare(order->judge, order->position,
								 *(const int *) a, *(const int *) b);
}

static List *
tables_with(const List *tables, int var)
{
	List *found = NIL;
	ListCell *cell;

	foreach(cell, tables)
		if (list_member_int(((Table *) lfirst(cell))->vars, var))
			found = lappend(found, lfirst(cell));
	return found;
}

static int
count_codes(const List *tables, int var)
{
	int count = NULL_CODE + 1;
	ListCell *cell;

	foreach(cell, tables)
	{
		const Table *table = lfirst(cell);
		int low;
		int span;

		column_range(table_column(table, var), table->nrows, &low, &span);
		count = Max(count, low + span);
	}
	return count;
}

/*
 * Ranks the variable's codes in the tables.  The predicate has a trend in it.
 */
Ranking *
ranking_create(const List *tables, int var, Predicate *judge)
{
	List *holders = tables_with(tables, var);
	int ncodes = count_codes(holders, var);
	Ranking *ranking = palloc(sizeof(Ranking));
	Order order = {judge, varset_position(judge->vars, var)};
	int nranks = NULL_CODE + 1;
	ListCell *cell;

	*ranking = (Ranking){var, alloc0_array(int, ncodes),
						 alloc_array(int, ncodes)};
	ranking->code[NULL_CODE] = NULL_CODE;
	foreach(cell, holders)
	{
		const Table *table = lfirst(cell);
		const int *column = table_column(table, var);

		for (int row = 0; row < table->nrows; row++)
		{
			budget_poll_at(row);
			if (column[row] != NULL_CODE && ranking->rank[column[row]] == 0)
			{
				ranking->rank[column[row]] = nranks;
				ranking->code[nranks++] = column[row];
			}
		}
	}
	qsort_arg(ranking->code + 1, nranks - 1, sizeof(int), compare_codes,
			  &order);
	for (int rank = 0; rank < nranks; rank++)
		ranking->rank[ranking->code[rank]] = rank;
	return ranking;
}

/* One of those tables, with ranks in the place of the variable's codes. */
const Table *
ranking_apply(const Ranking *ranking, const Table *table)
{
	int position = varset_position(table->vars, ranking->var);
	Table *ranked = table_share(table, table->vars, table->amounts);

	ranked->columns[position] = alloc_array(int, table->nrows);
	for (int row = 0; row < table->nrows; row++)
	{
		budget_poll_at(row);
		ranked->columns[position][row] =
			ranking->rank[table->columns[position][row]];
	}
	return ranked;
}
