/*
 * lp.c
 *	  Building and evaluating explicit linear programs.
 */
#include "postgres.h"

#include "model/lp.h"
#include "util/budget.h"

/* An empty LP with room for so much. */
Lp *
lp_create(int64 max_rows, int64 max_columns, int64 max_entries)
{
	Lp *lp = palloc0(sizeof(Lp));

	lp->row_lower = alloc_array(double, budget_count(max_rows));
	lp->row_upper = alloc_array(double, max_rows);
	matrix_init(&lp->columns, max_columns, max_entries);
	lp->cost = alloc_array(double, max_columns);
	lp->lower = alloc_array(double, max_columns);
	lp->upper = alloc_array(double, max_columns);
	return lp;
}

int
lp_add_row(Lp *lp, double lower, double upper)
{
	budget_poll_at(lp->nrows);
	lp->row_lower[lp->nrows] = lower;
	lp->row_upper[lp->nrows] = upper;
	return lp->nrows++;
}

/* The column's entries follow, through matrix_add_entry(). */
int
lp_add_column(Lp *lp, double cost, double lower, double upper)
{
	int column = lp_ncolumns(lp);

	budget_poll_at(column);
	matrix_add_line(&lp->columns);
	lp->cost[column] = cost;
	lp->lower[column] = lower;
	lp->upper[column] = upper;
	return column;
}

/*
 * Gives the last column the entries of a column of another LP.  Unless NULL,
 * row_number renumbers the rows, and leaves out those that it makes negative.
 */
void
lp_copy_entries(Lp *lp, const Lp *source, int column, const int *row_number)
{
	foreach_entry(k, &source->columns, column)
	{
		int row = source->columns.index[k];

		if (row_number != NULL)
			row = row_number[row];
		if (row >= 0)
			matrix_add_entry(&lp->columns, row, source->columns.value[k]);
	}
}

void
lp_free(Lp *lp)
{
	pfree(lp->row_lower);
	pfree(lp->row_upper);
	matrix_free(&lp->columns);
	pfree(lp->cost);
	pfree(lp->lower);
	pfree(lp->upper);
	if (lp->integer != NULL)
		pfree(lp->integer);
	pfree(lp);
}

double
lp_objective(const Lp *lp, const double *x)
{
	long double objective = 0;

	for (int j = 0; j < lp_ncolumns(lp); j++)
		objective += lp->cost[j] * x[j];
	return (double) objective;
}

/* Computes each row's left side. */
void
lp_activities(const Lp *lp, const double *x, Sum *activity)
{
	const Matrix *columns = &lp->columns;

	memset(activity, 0, lp->nrows * sizeof(Sum));
	for (int j = 0; j < columns->nlines; j++)
	{
		budget_poll_at(j);
		if (x[j] == 0)
			continue;
		foreach_entry(k, columns, j)
			sum_add(&activity[columns->index[k]], columns->value[k] * x[j]);
	}
}

/* The point nearest to the origin within the columns' bounds. */
LpPoint
lp_point_create(const Lp *lp)
{
	LpPoint point;

	point.x = alloc0_array(double, lp_ncolumns(lp));
	point.y = alloc0_array(double, lp->nrows);
	for (int j = 0; j < lp_ncolumns(lp); j++)
		point.x[j] = lp_clamp(0, lp->lower[j], lp->upper[j]);
	return point;
}

void
lp_point_free(LpPoint *point)
{
	pfree(point->x);
	pfree(point->y);
}
