/*
 * vertex.c
 *	  Correcting a point until it is optimal to the last digits.
 *
 * This is iterative refinement for LPs, after Gleixner, Steffy and Wolter. What
 * GLPK overlooked in one round is magnified in the next until it cannot.
 */
#include "postgres.h"

#include "solve/vertex.h"
#include "util/budget.h"

/* A point this good is kept if further rounds fail. */
#define GOOD_ENOUGH 5e-10

/* Rounds that load nothing new: in all, and once the point is good enough. */
#define MAX_ROUNDS 16
#define MAX_POLISHING_ROUNDS 4

/* A correction's largest fault is kept in this range, if it is to be seen. */
#define LEAST_FAULT 1e-3
#define GREATEST_FAULT 1e5

/* How far a point is from feasible, or from dual feasible and complementary. */
typedef struct Fault
{
	double share;  /* the largest, relative to the terms of its sum */
	double amount; /* the largest of those that exceed the tolerance */
} Fault;

typedef struct Faults
{
	Fault primal;
	Fault dual;
	int nloaded; /* rows and columns that were out and at fault */
} Faults;

/* All is loaded, and the slacks are basic. */
Vertex *
vertex_create(const Lp *lp, Effort *effort)
{
	Vertex *vertex = palloc0(sizeof(Vertex));

	vertex->lp = lp;
	vertex->effort = effort;
	vertex->point = lp_point_create(lp);
	vertex->basis.row = alloc_array(char, lp->nrows);
	vertex->basis.column = alloc_array(char, lp_ncolumns(lp));
	vertex->activity = alloc_array(Sum, lp->nrows);
	vertex->primal_zoom = 1;
	vertex->dual_zoom = 1;
	memset(vertex->basis.row, PLACE_BASIC, lp->nrows);
	for (int j = 0; j < lp_ncolumns(lp); j++)
		vertex->basis.column[j] = vertex->point.x[j] == lp->upper[j] ?
									  PLACE_UPPER :
									  PLACE_LOWER;
	return vertex;
}

static bool
note_fault(Fault *fault, double amount, double size)
{
	if (amount <= VERTEX_TOLERANCE * size)
		return false;
	fault->share = Max(fault->share, isnan(amount) ? 1 : amount / size);
	fault->amount = Max(fault->amount, amount);
	return true;
}

static void
inspect_row(Vertex *vertex, int row, Faults *faults)
{
	Sum activity = vertex->activity[row];
	double below = vertex->lp->row_lower[row] - activity.value;
	double above = activity.value - vertex->lp->row_upper[row];
	double y = vertex->point.y[row];
	double miss = Max(below, above);

	/* A row with a dual must be at that bound. */
	if (y != 0)
		miss = fabs(y > 0 ? below : above);
	if (note_fault(&faults->primal, miss, activity.size) &&
		vertex->basis.row[row] == PLACE_OUT)
	{
		vertex->basis.row[row] = PLACE_BASIC;
		faults->nloaded++;
	}
}

static void
inspect_column(Vertex *vertex, int column, Faults *faults)
{
	const Lp *lp = vertex->lp;
	Sum price = lp_reduced_cost(lp, column, vertex->point.y);
	double x = vertex->point.x[column];

	if (x == (price.value > 0 ? lp->lower[column] : lp->upper[column]))
		return;
	if (note_fault(&faults->dual, fabs(price.value), price.size) &&
		vertex->basis.column[column] == PLACE_OUT)
	{
		vertex->basis.column[column] = x == lp->upper[column] ? PLACE_UPPER :
																PLACE_LOWER;
		faults->nloaded++;
	}
}

/* Measures the faults, and loads the rows and columns that have one. */
static Faults
inspect(Vertex *vertex)
{
	Faults faults = {0};

	for (int i = 0; i < vertex->lp->nrows; i++)
	{
		budget_poll_at(i);
		inspect_row(vertex, i, &faults);
	}
	for (int j = 0; j < lp_ncolumns(vertex->lp); j++)
	{
		budget_poll_at(j);
		inspect_column(vertex, j, &faults);
	}
	return faults;
}

/*
 * Mere noise goes away without magnifying, which would also magnify the
 * rounding of the data.  So only a fault that has survived a round is
 * magnified.
 */
static double
choose_zoom(double zoom, Fault fault, bool survived)
{
	int exponent;

	if (fault.amount * zoom > GREATEST_FAULT)
		zoom = GREATEST_FAULT / fault.amount;
	else if (survived && fault.amount > 0 && fault.amount * zoom < LEAST_FAULT)
		zoom = 4 * LEAST_FAULT / fault.amount;
	frexp(lp_clamp(zoom, 1e-200, 1e200), &exponent);
	return ldexp(0.5, exponent);
}

/* The method that has less to mend before it can begin. */
static Algorithm
choose_algorithm(const Vertex *vertex, const Faults *faults)
{
	return faults->dual.amount * vertex->dual_zoom < 1e-7 ? ALGORITHM_DUAL :
															ALGORITHM_PRIMAL;
}

static void
copy_point(const Lp *lp, const LpPoint *from, LpPoint *to)
{
	memcpy(to->x, from->x, lp_ncolumns(lp) * sizeof(double));
	memcpy(to->y, from->y, lp->nrows * sizeof(double));
}

/* Leaves the best point that was found in the vertex. */
Outcome
vertex_optimize(Vertex *vertex)
{
	LpPoint best = {0};
	double best_share = GOOD_ENOUGH;
	Faults before = {0};
	Outcome outcome = OUTCOME_OPTIMAL;
	int rounds = 0;
	int polishing_rounds = 0;

	lp_activities(vertex->lp, vertex->point.x, vertex->activity);
	while (outcome == OUTCOME_OPTIMAL)
	{
		Faults faults = inspect(vertex);
		double share = Max(faults.primal.share, faults.dual.share);

		if (share == 0)
			return OUTCOME_OPTIMAL;
		if (share < best_share)
		{
			if (best.x == NULL)
				best = lp_point_create(vertex->lp);
			copy_point(vertex->lp, &vertex->point, &best);
			best_share = share;
		}
		if (faults.nloaded == 0 &&
			(++rounds > MAX_ROUNDS ||
			 (best.x != NULL && ++polishing_rounds > MAX_POLISHING_ROUNDS)))
		{
			outcome = OUTCOME_FAILED;
			break;
		}

		vertex->primal_zoom = choose_zoom(vertex->primal_zoom, faults.primal,
										  rounds > 2 &&
											  before.primal.amount > 0);
		vertex->dual_zoom = choose_zoom(vertex->dual_zoom, faults.dual,
										rounds > 2 && before.dual.amount > 0);
		before = faults;
		outcome = vertex_correct(vertex, choose_algorithm(vertex, &faults));
	}
	if (best.x == NULL)
		return outcome;
	copy_point(vertex->lp, &best, &vertex->point);
	return OUTCOME_OPTIMAL;
}
