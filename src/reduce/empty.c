/*
 * empty.c
 *	  Leaving out the constraints of an instance that have no weight in them.
 */
#include "postgres.h"

#include "model/matrix.h"
#include "reduce/empty.h"
#include "util/budget.h"

static bool
is_empty(const Instance *instance, int row)
{
	return row < instance->nconstraints &&
		   matrix_length(&instance->rows, row) == 0;
}

static int
count_empty(const Instance *instance)
{
	int count = 0;

	for (int i = 0; i < instance->nconstraints; i++)
		count += is_empty(instance, i);
	return count;
}

/* Multipliers that name an empty row which fails; NULL if all of them hold. */
double *
empty_rows_conflict(const Instance *instance)
{
	for (int i = 0; i < instance->nconstraints; i++)
	{
		if (is_empty(instance, i) &&
			(instance->lower[i] > 0 || instance->upper[i] < 0))
		{
			double *multipliers = alloc0_array(double, instance->rows.nlines);

			multipliers[i] = instance->lower[i] > 0 ? 1 : -1;
			return multipliers;
		}
	}
	return NULL;
}

/* The result shares arrays with the instance. */
Instance
empty_rows_drop(const Instance *instance)
{
	Instance rest = *instance;
	int nempty = count_empty(instance);

	if (nempty == 0)
		return rest;
	rest.nconstraints -= nempty;
	rest.rows.nlines -= nempty;
	rest.rows.start = alloc_array(int, rest.rows.nlines + 1);
	rest.lower = alloc_array(double, rest.rows.nlines);
	rest.upper = alloc_array(double, rest.rows.nlines);
	rest.rows.start[0] = 0;
	for (int i = 0, k = 0; i < instance->rows.nlines; i++)
	{
		budget_poll_at(i);
		if (is_empty(instance, i))
			continue;
		rest.lower[k] = instance->lower[i];
		rest.upper[k] = instance->upper[i];
		rest.rows.start[++k] = instance->rows.start[i + 1];
	}
	return rest;
}

/* Takes duals of the rows that were left, and gives those of all. */
double *
empty_rows_restore(const Instance *instance, double *duals)
{
	double *all;

	if (count_empty(instance) == 0)
		return duals;
	all = alloc_array(double, instance->rows.nlines);
	for (int i = 0, k = 0; i < instance->rows.nlines; i++)
		all[i] = is_empty(instance, i) ? 0 : duals[k++];
	pfree(duals);
	return all;
}
