/*
 * conflict.c
 *	  An irreducible set of rows that cannot all hold.
 *
 * This is a deletion filter.  Each suspect is left out in turn, and stays out
 *if the rest still conflict; their certificate then clears others too.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "model/matrix.h"
#include "solve/solve.h"
#include "util/budget.h"
#include "util/errcodes.h"

typedef struct Filter
{
	const Instance *instance;
	const SolveSettings *settings;
	int nsuspects;
	int *suspects; /* rows, ascending */
} Filter;

static void
copy_row(Instance *to, const Instance *from, int row)
{
	to->lower[to->rows.nlines] = from->lower[row];
	to->upper[to->rows.nlines] = from->upper[row];
	matrix_add_line(&to->rows);
	foreach_entry(k, &from->rows, row)
		matrix_add_entry(&to->rows, from->rows.index[k], from->rows.value[k]);
}

/* The instance without costs, and with the suspects but one for constraints. */
static Instance
instance_without(const Filter *filter, int left_out)
{
	const Instance *whole = filter->instance;
	Instance instance = *whole;
	int nrows = filter->nsuspects + whole->rows.nlines - whole->nconstraints;

	instance.cost = alloc0_array(double, whole->ntotals);
	instance.lower = alloc_array(double, nrows);
	instance.upper = alloc_array(double, nrows);
	matrix_init(&instance.rows, nrows, matrix_entries(&whole->rows));
	for (int s = 0; s < filter->nsuspects; s++)
	{
		if (s != left_out)
			copy_row(&instance, whole, filter->suspects[s]);
	}
	instance.nconstraints = instance.rows.nlines;
	for (int i = whole->nconstraints; i < whole->rows.nlines; i++)
		copy_row(&instance, whole, i);
	return instance;
}

/* Clears a suspect, and others with it, unless the conflict needs it. */
static bool
clear_suspect(Filter *filter, int suspect)
{
	Instance instance = instance_without(filter, suspect);
	Solution *solution = solve_instance(&instance, filter->settings);
	int count = 0;

	if (solution->status == STATUS_UNKNOWN)
		ereport(ERROR, errcode(ERRCODE_LPCQ_TIME_LIMIT),
				errmsg("time limit reached while looking for the constraints "
					   "in conflict"),
				errhint("Raise lpcq.time_limit."));
	if (solution->status != STATUS_INFEASIBLE)
		return false;
	for (int s = 0; s < filter->nsuspects; s++)
	{
		if (s != suspect && (s < suspect || solution->duals == NULL ||
							 solution->duals[s - 1] != 0))
			filter->suspects[count++] = filter->suspects[s];
	}
	filter->nsuspects = count;
	return true;
}

List *
solve_conflict(const Instance *instance, const SolveSettings *settings,
			   const Solution *solution)
{
	Filter filter = {instance, settings, 0,
					 alloc_array(int, instance->nconstraints)};
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "lpcq conflict", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	List *rows = NIL;

	for (int i = 0; i < instance->nconstraints; i++)
	{
		if (solution->duals == NULL || solution->duals[i] != 0)
			filter.suspects[filter.nsuspects++] = i;
	}
	for (int s = 0; s < filter.nsuspects && filter.nsuspects > 1;)
	{
		if (!clear_suspect(&filter, s))
			s++;
		MemoryContextReset(context);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	for (int s = 0; s < filter.nsuspects; s++)
		rows = lappend_int(rows, filter.suspects[s]);
	return rows;
}
