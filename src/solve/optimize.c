/*
 * optimize.c
 *	  Finding the optimum of an explicit LP: reduce, cut into parts, scale,
 * solve.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "reduce/parts.h"
#include "reduce/presolve.h"
#include "solve/optimize.h"
#include "solve/vertex.h"
#include "util/budget.h"

/* From about so many rows times columns on, an estimate saves time. */
#define WORTH_GROWING 5e5
#define ROWS_PER_PIVOT_OVERHEAD 50

static bool
should_grow(const Lp *lp, Method method)
{
	if (method != METHOD_AUTO)
		return method == METHOD_INCREMENTAL;
	return (double) (lp->nrows + ROWS_PER_PIVOT_OVERHEAD) * lp_ncolumns(lp) >
		   WORTH_GROWING;
}

static Outcome
relax(Vertex *vertex, Attempt *attempt)
{
	if (!should_grow(vertex->lp, attempt->method))
		return vertex_optimize(vertex);
	attempt->grew = true;
	return vertex_grow(vertex);
}

static bool
is_whole_point(const Lp *lp, const double *x)
{
	for (int j = 0; j < lp_ncolumns(lp); j++)
	{
		if (lp_is_integer(lp, j) && x[j] != rint(x[j]))
			return false;
	}
	return true;
}

/* Goes on from the relaxation's optimum.  The search is in the LP's units. */
static Outcome
branch(Vertex *vertex, Attempt *attempt, Search *search)
{
	const Lp *lp = vertex->lp;
	double relaxed = lp_objective(lp, vertex->point.x);
	Outcome outcome = OUTCOME_OPTIMAL;

	search->found = is_whole_point(lp, vertex->point.x);
	search->bound = relaxed;
	if (search->found)
		return outcome;

	vertex_load_all(vertex);
	outcome = simplex_branch(lp, &vertex->basis, search, vertex->point.x,
							 &attempt->effort);
	search->bound = Max(search->bound, relaxed);
	return outcome;
}

/*
 * Solves one part, which it scales in place.  If there is a search, adds the
 * part's bound to it and the part's objective to its worth.
 */
static Outcome
optimize_part(Lp *lp, Attempt *attempt, Search *search, LpPoint *point)
{
	Scale scale = scale_lp(lp, attempt->scaling);
	Vertex *vertex = vertex_create(lp, &attempt->effort);
	Outcome outcome = relax(vertex, attempt);

	if (search != NULL)
	{
		Search own = *search;

		own.worth.factor /= scale.cost;
		own.found = false;
		own.bound = -INFINITY;
		if (outcome == OUTCOME_OPTIMAL)
			outcome = branch(vertex, attempt, &own);
		search->found &= own.found;
		search->bound += own.bound / scale.cost;
		search->worth.offset += own.worth.factor *
								lp_objective(lp, vertex->point.x);
	}
	*point = vertex->point;
	scale_restore(&scale, lp, point);
	return outcome;
}

static Outcome
optimize_parts(const Presolver *presolver, Attempt *attempt, Search *search,
			   LpPoint *point)
{
	Parts *parts = parts_find(presolver);
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "lpcq part", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Outcome outcome = OUTCOME_OPTIMAL;
	int part;

	for (part = 0; part < parts->count && outcome == OUTCOME_OPTIMAL; part++)
	{
		Lp *copy = parts_extract(parts, part);
		LpPoint result;

		budget_poll();
		if (search != NULL)
			search->partial = part < parts->count - 1;
		outcome = optimize_part(copy, attempt, search, &result);
		parts_store(parts, part, &result, point);
		MemoryContextReset(context);
	}
	if (search != NULL && part < parts->count)
	{
		search->found = false;
		search->bound = -INFINITY;
	}
	MemoryContextSwitchTo(caller);
	return outcome;
}

static Outcome
optimize_reduced(const Lp *lp, Attempt *attempt, Search *search, LpPoint *point)
{
	Presolver *presolver = presolve_create(lp, search != NULL);
	double offset = 0;
	Outcome outcome;

	if (attempt->presolve && !presolve_reduce(presolver, &offset, point->y))
		return OUTCOME_INFEASIBLE;
	if (search != NULL)
	{
		search->found = true;
		search->bound = offset;
		search->worth.offset += search->worth.factor * offset;
	}
	outcome = optimize_parts(presolver, attempt, search, point);
	presolve_restore(presolver, point);
	return outcome;
}

/*
 * Sets the point, which at the time limit is merely the last one reached.
 * Where the LP seems infeasible, duals that stand out point to the conflict.
 * Integer columns are relaxed unless there is a search.  Then the duals mean
 * nothing, and x is only as exact as GLPK's branch and bound.
 */
Outcome
optimize_lp(const Lp *lp, Attempt *attempt, Search *search, LpPoint *point)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "lpcq optimize", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Outcome outcome = optimize_reduced(lp, attempt, search, point);

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return outcome;
}
