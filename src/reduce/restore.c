/*
 * restore.c
 *	  Undoing the reductions on a point, from the last to the first.
 *
 * After each step the point is optimal for the LP as it was before that
 * reduction.  Columns that are not back yet are 0, and rows have no more of
 * their dual than the presolver has taken off the costs.
 */
#include "postgres.h"

#include "reduce/presolver.h"
#include "util/budget.h"

typedef struct Restorer
{
	const Presolver *presolver;
	double *x;
	double *y;
	Sum *activity; /* by row */
} Restorer;

static void
set_column(Restorer *restorer, int column, double value)
{
	const Matrix *matrix = &restorer->presolver->lp->columns;

	restorer->x[column] = value;
	if (value == 0)
		return;
	foreach_entry(k, matrix, column)
		sum_add(&restorer->activity[matrix->index[k]],
				matrix->value[k] * value);
}

static void
add_dual(Restorer *restorer, int row, double amount)
{
	double *y = &restorer->y[row];

	*y = fabs(*y + amount) <= PRESOLVE_TOLERANCE * fabs(amount) ? 0 :
																  *y + amount;
}

/* Noise must not become the dual of a row that has slack. */
static double
reduced_cost(const Restorer *restorer, int column)
{
	Sum price = lp_reduced_cost(restorer->presolver->lp, column, restorer->y);

	return fabs(price.value) <= PRESOLVE_TOLERANCE * price.size ? 0 :
																  price.value;
}

/* The value at which a slack of coefficient a puts its row at the bound. */
static double
slack_to(Sum activity, double bound, double a)
{
	if (isinf(bound))
		return bound / a;
	return sum_value((Sum){bound - activity.value, activity.size}) / a;
}

/* Of the values that keep the row within its bounds, takes the nearest to 0. */
static void
undo_slack(Restorer *restorer, const Step *step)
{
	const Presolver *presolver = restorer->presolver;
	const double *bounds = &presolver->saved[step->saved];
	Sum activity = restorer->activity[step->row];
	double one = slack_to(activity, bounds[0], step->value);
	double other = slack_to(activity, bounds[1], step->value);
	double value = lp_clamp(0, Min(one, other), Max(one, other));

	if (presolver_is_integer(presolver, step->column))
		value = rint(value);
	set_column(restorer, step->column,
			   lp_clamp(value, presolver->columns.lower[step->column],
						presolver->columns.upper[step->column]));
}

/* Is this the price of a bound that the step's row set? */
static bool
belongs_to_row(const Step *step, double price)
{
	return price > 0 ? step->lower : price < 0 && step->upper;
}

static void
undo_singleton(Restorer *restorer, const Step *step)
{
	double price = reduced_cost(restorer, step->column);

	if (belongs_to_row(step, price))
		add_dual(restorer, step->row, price / step->value);
}

static void
undo_parallel(Restorer *restorer, const Step *step)
{
	double taken = restorer->presolver->saved[step->saved];
	double price = restorer->y[step->kept_row] - taken;

	if (!belongs_to_row(step, price))
		return;
	add_dual(restorer, step->row, price / step->value);
	restorer->y[step->kept_row] = taken;
}

/* Takes the dual nearest to 0 at which each column is content where it is. */
static void
undo_forcing(Restorer *restorer, const Step *step)
{
	const Matrix *matrix = &restorer->presolver->lp->columns;
	double dual = 0;

	for (const Step *fix = step + 1; fix <= step + step->count; fix++)
	{
		double price = reduced_cost(restorer, fix->column);
		int k = matrix->start[fix->column];

		while (matrix->index[k] != step->row)
			k++;
		price /= matrix->value[k];
		dual = step->lower ? Max(dual, price) : Min(dual, price);
	}
	add_dual(restorer, step->row, dual);
}

static void
undo(Restorer *restorer, const Step *step)
{
	switch ((StepKind) step->kind)
	{
		case STEP_FIX:
			set_column(restorer, step->column, step->value);
			break;
		case STEP_SLACK:
			undo_slack(restorer, step);
			break;
		case STEP_SINGLETON:
			undo_singleton(restorer, step);
			break;
		case STEP_FORCING:
			undo_forcing(restorer, step);
			break;
		case STEP_PARALLEL:
			undo_parallel(restorer, step);
			break;
	}
}

/* Completes a point that is set for the rows and columns that are left. */
void
presolve_restore(const Presolver *presolver, LpPoint *point)
{
	const Lp *lp = presolver->lp;
	Restorer restorer = {presolver, point->x, point->y,
						 alloc0_array(Sum, lp->nrows)};

	for (int i = 0; i < lp->nrows; i++)
	{
		if (!lines_has(&presolver->rows, i))
			point->y[i] = 0;
		add_dual(&restorer, i, presolver->duals[i]);
	}
	for (int j = 0; j < lp_ncolumns(lp); j++)
	{
		budget_poll_at(j);
		if (lines_has(&presolver->columns, j))
			set_column(&restorer, j, point->x[j]);
	}
	for (int s = presolver->nsteps - 1; s >= 0; s--)
	{
		budget_poll_at(s);
		undo(&restorer, &presolver->steps[s]);
	}
	pfree(restorer.activity);
}
