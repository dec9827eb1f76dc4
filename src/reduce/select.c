/*
 * select.c
 *	  An instance cut down to some constraints, to test them for conflict.
 */
#include "postgres.h"

#include "model/matrix.h"
#include "reduce/prune.h"
#include "reduce/select.h"
#include "util/budget.h"

static void
copy_row(Instance *to, const Instance *from, int row)
{
	budget_poll_at(to->rows.nlines);
	to->lower[to->rows.nlines] = from->lower[row];
	to->upper[to->rows.nlines] = from->upper[row];
	matrix_copy_line(&to->rows, &from->rows, row);
}

/*
 * The result has the given constraints in the given order, then the rows that
 * define sums, and no costs.  It is pruned, and shares arrays with the whole.
 */
Instance *
select_constraints(const Instance *whole, const int *rows, int count)
{
	Instance instance = *whole;
	int nrows = count + whole->rows.nlines - whole->nconstraints;
	int64 nentries = matrix_entries(&whole->rows) -
					 whole->rows.start[whole->nconstraints];

	for (int k = 0; k < count; k++)
		nentries += matrix_length(&whole->rows, rows[k]);
	instance.nconstraints = count;
	instance.cost = alloc0_array(double, whole->ntotals);
	instance.lower = alloc_array(double, nrows);
	instance.upper = alloc_array(double, nrows);
	matrix_init(&instance.rows, nrows, nentries);
	for (int k = 0; k < count; k++)
		copy_row(&instance, whole, rows[k]);
	for (int i = whole->nconstraints; i < whole->rows.nlines; i++)
		copy_row(&instance, whole, i);
	return &prune_instance(&instance)->instance;
}
