/*
 * sum.c
 *	  Closes a sum without listing its range.
 *
 * Each factor of the summand becomes a table of amounts over its own variables.
 * Joined with the range and aggregated along a decomposition, they give the
 * coefficient of the factor that holds a weight, or else the sum itself.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "fetch/fetcher.h"
#include "fetch/monomial.h"
#include "util/budget.h"

/*
 * A join is small with so many results, and so many more for each of its rows.
 */
#define SMALL_JOIN_RESULTS 250000
#define SMALL_JOIN_RATIO 4

typedef struct Summation
{
	Fetcher *fetcher;
	const Number *sum;
	const Table *context; /* a row for each sum that is wanted */
	TableJoin *join;
	Amount *constants; /* by row of the context */
	Terms *terms;
	bool finite; /* no factor has been infinite */
} Summation;

static void
note_infinities(Summation *self, const Amount *values, int count)
{
	for (int i = 0; i < count; i++)
		self->finite &= isfinite(values[i].value) != 0;
}

static Table *
factor_table(Summation *self, const Monomial *monomial, const Number *factor,
			 bool divisor)
{
	const Table *rows = join_project(self->join, factor->vars);
	Amount *values = number_close_factor(self->fetcher, factor, rows,
										 monomial->weighted != NULL);

	for (int row = 0; divisor && row < rows->nrows; row++)
		values[row] = amount_of(number_divide(
			self->fetcher, 1, values[row].value, factor->span, rows, row));
	note_infinities(self, values, rows->nrows);
	return table_share(rows, rows->vars, values);
}

/* The monomial without its weight, summed for each value of these variables. */
static Table *
aggregate(Summation *self, const Monomial *monomial, const List *vars)
{
	TableJoin *join = join_copy(self->join);
	ListCell *cell;

	foreach(cell, monomial->factors)
		join_add(join, factor_table(self, monomial, lfirst(cell), false));
	foreach(cell, monomial->divisors)
		join_add(join, factor_table(self, monomial, lfirst(cell), true));
	return join_aggregate(join, vars, self->sum->range->existential);
}

/*
 * Multiplies the latest terms by their rows' amounts, and moves them to sums.
 */
static void
add_terms(Summation *self, int first, double sign, const Table *rows,
		  const int *target)
{
	Terms *terms = self->terms;

	if (rows->amounts != NULL)
		number_scale_terms(self->fetcher, terms, first, rows->amounts,
						   self->sum->span, rows);
	if (sign < 0)
		terms_negate(terms, first);
	for (int k = first; k < terms->count; k++)
	{
		budget_poll_at(k);
		terms->items[k].row = target[terms->items[k].row];
	}
}

/* The same for constants; without any, each is 1. */
static void
add_constants(Summation *self, const Amount *constants, double sign,
			  const Table *rows, const int *target)
{
	for (int row = 0; row < rows->nrows; row++)
	{
		Amount *sum = &self->constants[target[row]];
		Amount part = table_amount(rows, row);

		budget_poll_at(row);
		if (constants != NULL)
			part = amount_distribute(part, constants[row]);
		part.value *= sign;
		*sum = amount_add(*sum, part);
	}
}

static void
add_monomial(Summation *self, const Monomial *monomial)
{
	const Number *weighted = monomial->weighted;
	const List *outer = self->context->vars;
	const Table *rows = aggregate(
		self, monomial, list_union_int(outer, weighted ? weighted->vars : NIL));
	int *target = table_lookup(rows, self->context, outer);
	double sign = monomial->negative ? -1 : 1;
	Amount *constants = NULL;

	if (weighted != NULL)
	{
		int first = self->terms->count;

		constants = number_close(self->fetcher, weighted, rows, self->terms);
		add_terms(self, first, sign, rows, target);
		if (constants == NULL)
			return;
		note_infinities(self, constants, rows->nrows);
	}
	add_constants(self, constants, sign, rows, target);
}

static void
add_monomials(Summation *self, const List *monomials)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "lpcq monomial", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	ListCell *cell;

	foreach(cell, monomials)
	{
		add_monomial(self, lfirst(cell));
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

static bool
join_is_small(const Summation *self)
{
	double rows = 0;
	ListCell *cell;

	foreach(cell, self->join->tables)
		rows += ((Table *) lfirst(cell))->nrows;
	return join_count(self->join, self->sum->range->existential) <=
		   SMALL_JOIN_RESULTS + SMALL_JOIN_RATIO * rows;
}

/*
 * Multiplying out costs digits where large terms cancel, as in c * (t2 - t1),
 * and a reciprocal costs the last one.  So it has to save work to be worth it.
 */
static bool
is_better_whole(const Summation *self, const Number *summand,
				const List *monomials)
{
	const Monomial *first = linitial(monomials);
	List *listed =
		list_union_int(self->context->vars,
					   first->weighted != NULL ? first->weighted->vars : NIL);

	if (varset_is_subset(summand->vars, listed) ||
		monomial_is_atomic(summand, self->join))
		return true;
	return (list_length(monomials) > 1 || first->divisors != NIL) &&
		   join_is_small(self);
}

/* Past an infinity, multiplying out is not valid. */
static void
add_summand(Summation *self, const Number *summand)
{
	List *whole = list_make1(monomial_of(summand));
	List *monomials = monomial_expand(summand, self->join);
	int first = summand->weighted ? self->terms->count : 0;

	if (is_better_whole(self, summand, monomials))
	{
		add_monomials(self, whole);
		return;
	}
	add_monomials(self, monomials);
	if (!self->finite)
	{
		memset(self->constants, 0, self->context->nrows * sizeof(Amount));
		if (summand->weighted)
			self->terms->count = first;
		add_monomials(self, whole);
	}
}

/* As sum_close(), where the rows have just the sum's variables. */
static Amount *
close_distinct(Fetcher *fetcher, const Number *sum, const Table *context,
			   Terms *terms)
{
	const Number *summand = linitial(sum->operands);
	Frame frame = {sum->range, context, fetcher->frame};
	Summation self = {.fetcher = fetcher,
					  .sum = sum,
					  .context = context,
					  .constants = alloc0_array(Amount, context->nrows),
					  .terms = terms,
					  .finite = true};

	self.join = range_join(fetcher, sum->range, context, NIL);
	fetcher->frame = &frame;
	add_summand(&self, summand);
	fetcher->frame = frame.outer;
	for (int row = 0; row < context->nrows; row++)
	{
		double value = self.constants[row].value;

		if (self.finite ? !isfinite(value) : isnan(value))
			witness_error(fetcher, self.finite ? FLAW_OUT_OF_RANGE : FLAW_NAN,
						  sum->span, context, row);
	}
	return self.constants;
}

/* As number_close().  Rows that agree on the sum's variables share the work. */
Amount *
sum_close(Fetcher *fetcher, const Number *sum, const Table *rows, Terms *terms)
{
	Amount *constants = alloc_array(Amount, rows->nrows);
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "lpcq sum", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Grouping alike = table_group(rows, sum->vars);
	const Table *context = table_of_groups(rows, sum->vars, &alike);
	bool shared = sum->weighted && alike.ngroups < rows->nrows;
	Terms own = terms_start();
	const Amount *values = close_distinct(fetcher, sum, context,
										  shared ? &own : terms);

	if (shared)
	{
		Matrix sums = terms_collect(fetcher, &own, 0, sum->span, context);

		terms_spread(fetcher, &sums, alike.group, rows->nrows, terms);
	}
	for (int row = 0; row < rows->nrows; row++)
	{
		budget_poll_at(row);
		constants[row] = values[alike.group[row]];
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return constants;
}
