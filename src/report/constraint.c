/*
 * constraint.c
 *	  One constraint as the user wrote it, at a solution.
 */
#include "postgres.h"

#include "utils/float.h"

#include "model/matrix.h"
#include "report/constraint.h"

const char *
constraint_operator(const RowBlock *block)
{
	Sense sense = block->comparison->sense;

	return sense == SENSE_AT_MOST ? "<=" : sense == SENSE_AT_LEAST ? ">=" : "=";
}

static Sum
side_value(const Side *side, int row, const double *totals)
{
	Sum sum = {0};

	foreach_entry(k, &side->terms, row)
		sum_add(&sum, side->terms.value[k] * totals[side->terms.index[k]]);
	sum_add(&sum, side->constant[row]);
	return sum;
}

static double
without_noise(Sum sum)
{
	return isinf(sum.value) ? sum.value : sum_value(sum);
}

/* The closure must have kept its sides. */
ConstraintValues
constraint_values(const RowBlock *block, int row, const Solution *solution)
{
	Sense sense = block->comparison->sense;
	Sum left = side_value(&block->left, row, solution->totals);
	Sum right = side_value(&block->right, row, solution->totals);
	double excess =
		without_noise((Sum){left.value - right.value, left.size + right.size});
	double slack = sense == SENSE_AT_MOST ? -excess : excess;
	bool has_dual = solution->status == STATUS_OPTIMAL &&
					solution->duals != NULL;

	return (ConstraintValues){
		.lhs = without_noise(left),
		.rhs = without_noise(right),
		.slack = sense != SENSE_EQUAL && slack > 0 ? slack : 0,
		.dual = has_dual ? solution->duals[block->first_row + row] : NAN};
}

/* Why the constraint depends on no weight; NULL if it does on some. */
const char *
constraint_emptiness(const Closure *closure, const RowBlock *block, int row)
{
	const Comparison *comparison = block->comparison;

	if (matrix_length(&closure->instance.rows, block->first_row + row) > 0)
		return NULL;
	if (!comparison->left->weighted && !comparison->right->weighted)
		return "it holds no weight";
	if (bms_is_member(row, block->cancelled))
		return "the coefficients of its weights come to 0";
	return "no answer matches its weights";
}

static char *
side_text(const Number *number, const Side *side, int row)
{
	if (matrix_length(&side->terms, row) > 0)
		return source_excerpt(number->span);
	return float8out_internal(side->constant[row]);
}

/* Such as "weight(x(i)) >= 11".  The closure must have kept its sides. */
char *
constraint_text(const Closure *closure, const RowBlock *block, int row)
{
	const char *emptiness = constraint_emptiness(closure, block, row);
	char *text = psprintf(
		"%s %s %s", side_text(block->comparison->left, &block->left, row),
		constraint_operator(block),
		side_text(block->comparison->right, &block->right, row));

	return emptiness != NULL ? psprintf("%s: %s", text, emptiness) : text;
}
