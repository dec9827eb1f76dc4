/*
 * limit.c
 *	  An optimum that is not a vertex: the limit of an estimate.
 *
 * Where very many points are optimal, the estimate lies amid them, thousands of
 * slow pivots from any vertex.  But there it converges quickly, down to the
 * rounding, and then meets the same test as a vertex would.
 */
#include "postgres.h"

#include "solve/vertex.h"
#include "util/budget.h"

/* What is left of a dual that tends to 0. */
#define DUAL_DUST 1e-11

/* Weights below this would drown in the rounding of the others. */
#define PRIMAL_DUST 1e-5

#define MAX_SWEEPS 3

/* Fixes the columns that are at a bound or all but. */
static void
sweep_dust(Lp *swept, double *x)
{
	for (int j = 0; j < lp_ncolumns(swept); j++)
	{
		if (x[j] - swept->lower[j] < PRIMAL_DUST)
			x[j] = swept->upper[j] = swept->lower[j];
		else if (swept->upper[j] - x[j] < PRIMAL_DUST)
			x[j] = swept->lower[j] = swept->upper[j];
	}
}

/* The limit has optimal duals.  Looks for weights that fit them. */
static bool
find_weights(Vertex *limit, Estimate *estimate)
{
	Lp swept = *limit->lp;
	int ncolumns = lp_ncolumns(&swept);
	bool found = false;

	swept.lower = copy_array(swept.lower, double, ncolumns);
	swept.upper = copy_array(swept.upper, double, ncolumns);
	for (int sweeps = 0; !found && sweeps < MAX_SWEEPS; sweeps++)
	{
		sweep_dust(&swept, estimate->point.x);
		if (!estimate_converge(&swept, estimate))
			break;
		memcpy(limit->point.x, estimate->point.x, ncolumns * sizeof(double));
		found = vertex_is_good_enough(limit);
	}
	pfree(swept.lower);
	pfree(swept.upper);
	return found;
}

/* If the limit is soon reached and is optimal, moves the point there. */
bool
vertex_take_limit(Vertex *vertex, Estimate *estimate)
{
	const Lp *lp = vertex->lp;
	const double *y = estimate->point.y;
	Vertex *limit;
	bool found;

	if (!estimate_converge(lp, estimate) || !estimate_duals_are_modest(lp, y))
		return false;
	limit = vertex_create(lp, vertex->effort);
	for (int i = 0; i < lp->nrows; i++)
		limit->point.y[i] = fabs(y[i]) < DUAL_DUST ? 0 : y[i];
	found = find_weights(limit, estimate);
	if (found)
		lp_point_copy(lp, &limit->point, &vertex->point);
	vertex_free(limit);
	return found;
}
