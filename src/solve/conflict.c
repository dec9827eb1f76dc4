/*
 * conflict.c
 *	  An irreducible set of rows that cannot all hold.
 *
 * This is a deletion filter.  Some suspects are left out, and stay out if the
 * rest still conflict; their certificate then clears others too.  More are left
 * out after a success and fewer after a failure, down to one, which is then
 * known to be needed.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "model/matrix.h"
#include "reduce/select.h"
#include "solve/solve.h"
#include "util/budget.h"
#include "util/errcodes.h"

typedef struct Filter
{
	const SolveSettings *settings;
	MemoryContext scratch;

	/* Constraint k of the instance is row origin[k] of the user's. */
	const Instance *instance;
	int *origin;

	int nsuspects;
	int nneeded;   /* the first suspects, without any of which the rest hold */
	int *suspects; /* constraints, ascending */
} Filter;

/* Cuts the instance down to the suspects, so that each test reads less. */
static void
narrow_to_suspects(Filter *filter)
{
	filter->instance = select_constraints(filter->instance, filter->suspects,
										  filter->nsuspects);
	for (int s = 0; s < filter->nsuspects; s++)
	{
		filter->origin[s] = filter->origin[filter->suspects[s]];
		filter->suspects[s] = s;
	}
}

/* Clears the next suspects, and others with them, unless they are needed. */
static bool
clear_suspects(Filter *filter, int count)
{
	int nothers = 0;
	int *others = alloc_array(int, filter->nsuspects);
	Solution *solution;

	for (int s = 0; s < filter->nsuspects; s++)
	{
		if (s < filter->nneeded || s >= filter->nneeded + count)
			others[nothers++] = filter->suspects[s];
	}
	solution =
		solve_instance(select_constraints(filter->instance, others, nothers),
					   filter->settings);
	if (solution->status == STATUS_UNKNOWN || budget_time_left() <= 0)
		ereport(ERROR, errcode(ERRCODE_LPCQ_TIME_LIMIT),
				errmsg("time limit reached while looking for the constraints "
					   "in conflict"),
				errhint("Raise lpcq.time_limit."));
	if (solution->status != STATUS_INFEASIBLE)
		return false;

	filter->nsuspects = filter->nneeded;
	for (int s = filter->nneeded; s < nothers; s++)
	{
		if (solution->duals == NULL || solution->duals[s] != 0)
			filter->suspects[filter->nsuspects++] = others[s];
	}
	return true;
}

static void
run_filter(Filter *filter)
{
	int count = 1;

	while (filter->nneeded < filter->nsuspects && filter->nsuspects > 1)
	{
		MemoryContext caller;

		if (filter->nsuspects <= filter->instance->nconstraints / 2)
			narrow_to_suspects(filter);
		count = Min(count, filter->nsuspects - filter->nneeded);

		caller = MemoryContextSwitchTo(filter->scratch);
		if (clear_suspects(filter, count))
			count *= 2;
		else if (count > 1)
			count /= 2;
		else
			filter->nneeded++;
		MemoryContextSwitchTo(caller);
		MemoryContextReset(filter->scratch);
	}
}

List *
solve_conflict(const Instance *instance, const SolveSettings *settings,
			   const Solution *solution)
{
	Filter filter = {.settings = settings,
					 .instance = instance,
					 .origin = alloc_array(int, instance->nconstraints),
					 .suspects = alloc_array(int, instance->nconstraints)};
	List *rows = NIL;

	filter.scratch = AllocSetContextCreate(
		CurrentMemoryContext, "lpcq conflict", ALLOCSET_DEFAULT_SIZES);
	for (int i = 0; i < instance->nconstraints; i++)
	{
		filter.origin[i] = i;
		if (solution->duals == NULL || solution->duals[i] != 0)
			filter.suspects[filter.nsuspects++] = i;
	}
	run_filter(&filter);
	MemoryContextDelete(filter.scratch);
	for (int s = 0; s < filter.nsuspects; s++)
		rows = lappend_int(rows, filter.origin[filter.suspects[s]]);
	return rows;
}
