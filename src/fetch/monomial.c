/*
 * monomial.c
 *	  An expression multiplied out, so that each factor needs few variables.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "fetch/monomial.h"
#include "util/budget.h"

/* A product of sums is not multiplied out into more. */
#define MAX_MONOMIALS 256

/* The expression as a single factor. */
Monomial *
monomial_of(const Number *number)
{
	Monomial *monomial = alloc0_array(Monomial, 1);

	if (number->weighted)
		monomial->weighted = number;
	else
		monomial->factors = list_make1(unconstify(Number *, number));
	return monomial;
}

static Monomial *
multiply(const Monomial *a, const Monomial *b)
{
	Monomial *product = alloc0_array(Monomial, 1);

	budget_poll();
	product->negative = a->negative != b->negative;
	product->factors = list_concat_copy(a->factors, b->factors);
	product->divisors = list_concat_copy(a->divisors, b->divisors);
	product->weighted = a->weighted != NULL ? a->weighted : b->weighted;
	return product;
}

static List *
multiply_all(List *left, const List *right)
{
	List *products = NIL;

	for (int i = 0; i < list_length(left); i++)
	{
		Monomial *used = list_nth(left, i);

		for (int j = 0; j < list_length(right); j++)
			products = lappend(products, multiply(used, list_nth(right, j)));
		list_free(used->factors);
		list_free(used->divisors);
	}
	list_free_deep(left);
	return products;
}

static List *
expand_terms(const Number *number, const TableJoin *join)
{
	List *monomials = NIL;
	ListCell *cell;

	foreach(cell, number->operands)
	{
		const Number *operand = lfirst(cell);
		List *parts = monomial_expand(operand, join);

		for (int i = 0; i < list_length(parts); i++)
			((Monomial *) list_nth(parts, i))->negative ^= operand->inverse;
		monomials = list_concat(monomials, parts);
	}
	return monomials;
}

static List *
expand_factors(const Number *number, const TableJoin *join)
{
	List *products = list_make1(palloc0(sizeof(Monomial)));
	ListCell *cell;

	foreach(cell, number->operands)
	{
		Number *operand = lfirst(cell);
		Monomial divisor = {.divisors = list_make1(operand)};
		List *parts = operand->inverse ? list_make1(&divisor) :
										 monomial_expand(operand, join);

		if (list_length(products) > 1 && list_length(parts) > 1 &&
			(int64) list_length(products) * list_length(parts) > MAX_MONOMIALS)
			parts = list_make1(monomial_of(operand));
		products = multiply_all(products, parts);
	}
	return products;
}

/* What one of the join's tables can give is not taken apart. */
bool
monomial_is_atomic(const Number *number, const TableJoin *join)
{
	return (number->kind != NUMBER_TERMS && number->kind != NUMBER_FACTORS) ||
		   join_find_table(join, number->vars) != NULL;
}

/* Monomials that add up to the expression. */
List *
monomial_expand(const Number *number, const TableJoin *join)
{
	check_stack_depth();
	if (monomial_is_atomic(number, join))
		return list_make1(monomial_of(number));
	return number->kind == NUMBER_TERMS ? expand_terms(number, join) :
										  expand_factors(number, join);
}
