/*
 * verdict.c
 *	  How a solve ended, in words.
 */
#include "postgres.h"

#include "report/constraint.h"
#include "report/verdict.h"
#include "util/errcodes.h"
#include "weighting/weighting.h"

/* An error names so many constraints or answers. */
#define MAX_NAMED 5

/* The first few of some things, for a DETAIL. */
typedef struct Roll
{
	StringInfoData text;
	int count;
} Roll;

const char *
verdict_status_name(Status status)
{
	static const char *const names[] = {[STATUS_OPTIMAL] = "optimal",
										[STATUS_INFEASIBLE] = "infeasible",
										[STATUS_UNBOUNDED] = "unbounded",
										[STATUS_FEASIBLE] = "feasible",
										[STATUS_UNKNOWN] = "unknown"};

	return names[status];
}

const char *
verdict_method_name(Method method)
{
	static const char *const names[] = {[METHOD_AUTO] = "auto",
										[METHOD_NATURAL] = "natural",
										[METHOD_FACTORIZED] = "factorized",
										[METHOD_INCREMENTAL] = "incremental"};

	return names[method];
}

/* Counts one more, and tells whether it is among those that are named. */
static bool
roll_call(Roll *roll, Codebook *codebook, const char *name, const Table *keys,
		  int row)
{
	if (roll->count++ >= MAX_NAMED)
		return false;
	appendStringInfo(&roll->text, "%s\"%s\"", roll->count > 1 ? "; " : "",
					 name);
	if (keys->vars != NIL)
		appendStringInfo(&roll->text, " where %s",
						 codebook_describe(codebook, keys, keys->vars, row));
	return true;
}

static char *
roll_finish(Roll *roll)
{
	if (roll->count > MAX_NAMED)
		appendStringInfo(&roll->text, "; and %d more", roll->count - MAX_NAMED);
	return roll->text.data;
}

/*
 * The solver's certificate, which may have more rows than the conflict needs.
 */
static int
errdetail_conflict(const Closure *closure, const double *multipliers)
{
	const char *emptiness = NULL;
	Roll roll = {0};

	if (multipliers == NULL)
		return errdetail(
			"No weights that are whole where they must be meet all "
			"the constraints.");
	initStringInfo(&roll.text);
	for (int i = 0; i < closure->instance.nconstraints; i++)
	{
		const RowBlock *block = multipliers[i] != 0 ?
									closure_find_block(closure, i) :
									NULL;

		if (block != NULL &&
			roll_call(&roll, closure->codebook, block->comparison->name,
					  block->keys, i - block->first_row))
			emptiness = constraint_emptiness(closure, block,
											 i - block->first_row);
	}
	if (roll.count > 1)
		return errdetail("These constraints cannot all hold: %s.",
						 roll_finish(&roll));
	if (emptiness != NULL)
		return errdetail("Constraint %s cannot hold: %s.", roll.text.data,
						 emptiness);
	return errdetail(
		"Constraint %s cannot hold with any weights that its queries allow.",
		roll.text.data);
}

static char *
describe_ray(const Closure *closure, const Solution *solution)
{
	Roll roll = {0};
	ListCell *cell;

	initStringInfo(&roll.text);
	foreach(cell, closure->trees)
	{
		const QueryTree *tree = lfirst(cell);
		const Table *ray = weighting_sparse(tree, solution);

		for (int row = 0; row < ray->nrows; row++)
			if (roll_call(&roll, closure->codebook, tree->plan->query->name,
						  ray, row) &&
				table_amount(ray, row).value < 0)
				appendStringInfoString(&roll.text, " (below 0)");
	}
	return roll_finish(&roll);
}

void
verdict_time_limit(const Solution *solution)
{
	bool found = solution != NULL && solution->status == STATUS_FEASIBLE;

	ereport(ERROR, errcode(ERRCODE_LPCQ_TIME_LIMIT),
			errmsg("call was stopped at lpcq.time_limit"),
			found ? errdetail("The best solution found has the value %.10g.",
							  solution->objective) :
					0,
			errhint("Raise lpcq.time_limit, or call lpcq_run(), which returns "
					"the best solution found and a bound."));
}

/* Raises the error that says why there is no optimum, if there is none. */
void
verdict_require_optimum(const Closure *closure, const Solution *solution)
{
	if (solution->status == STATUS_INFEASIBLE)
		ereport(
			ERROR, errcode(ERRCODE_LPCQ_INFEASIBLE),
			errmsg("program is infeasible"),
			errdetail_conflict(closure, solution->duals),
			errhint("lpcq_diagnose() lists a set of constraints in conflict "
					"from which none can be left out."));
	if (solution->status == STATUS_UNBOUNDED)
	{
		char *ray = describe_ray(closure, solution);

		ereport(
			ERROR, errcode(ERRCODE_LPCQ_UNBOUNDED),
			errmsg("program is unbounded"),
			errdetail("These weights can grow without limit, and improve the "
					  "objective as they do: %s.",
					  ray),
			errhint(
				"Add a constraint that limits them, or check the "
				"direction of the objective. lpcq_diagnose() lists them all."));
	}
	if (solution->status != STATUS_OPTIMAL)
		verdict_time_limit(solution);
}
