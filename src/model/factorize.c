/*
 * factorize.c
 *	  The factorized LP of an instance.
 */
#include "postgres.h"

#include "model/lp.h"
#include "util/budget.h"

/* A total gets a column if that takes this many times fewer coefficients. */
#define TOTAL_COLUMN_SAVING 4

/* The size of the LP, and which totals have a column. */
typedef struct Layout
{
	int64 nlinks;
	int64 ntuples;
	int64 max_entries;
	int ntotal_columns;
	int *total_column; /* by total: its place among those columns, or -1 */
} Layout;

typedef struct Builder
{
	const Instance *instance;
	Layout layout;
	Matrix uses; /* by total: the rows that have it */
	Lp *lp;
	int first_total_row;
	Sum *coefficient; /* by row of the instance, in the column being built */
} Builder;

static void
lay_out_marginal(Layout *layout, const Tree *tree, const Marginal *marginal,
				 const int *nuses)
{
	int *size = alloc0_array(int, marginal->ngroups);

	for (int t = 0; t < tree->bags[marginal->bag].ntuples; t++)
	{
		budget_poll_at(t);
		size[marginal->group[t]]++;
	}
	for (int g = 0; g < marginal->ngroups; g++)
	{
		int total = marginal->first_total + g;
		int64 written_out = (int64) size[g] * nuses[total];
		int64 shared = (int64) size[g] + nuses[total] + 1;

		if (written_out > TOTAL_COLUMN_SAVING * shared)
		{
			layout->total_column[total] = layout->ntotal_columns++;
			layout->max_entries += shared;
		}
		else
			layout->max_entries += written_out;
	}
	pfree(size);
}

static Layout
lay_out(const Instance *instance)
{
	Layout layout = {0};
	int *nuses = alloc0_array(int, instance->ntotals);

	for (int k = 0; k < matrix_entries(&instance->rows); k++)
	{
		budget_poll_at(k);
		nuses[instance->rows.index[k]]++;
	}
	layout.total_column = budget_alloc_filled(instance->ntotals, -1);
	for (int q = 0; q < instance->ntrees; q++)
	{
		const Tree *tree = &instance->trees[q];

		for (int b = 0; b < tree->nbags; b++)
		{
			const Bag *bag = &tree->bags[b];

			layout.ntuples += bag->ntuples;
			if (b == 0)
				continue;
			layout.nlinks += bag->link.nvalues;
			layout.max_entries += bag->ntuples;
			layout.max_entries += tree->bags[bag->parent].ntuples;
		}
		for (int m = 0; m < tree->nmarginals; m++)
			lay_out_marginal(&layout, tree, &tree->marginals[m], nuses);
	}
	pfree(nuses);
	return layout;
}

static double
least_weight(const Tree *tree)
{
	return tree->domain == DOMAIN_FREE ? -INFINITY : 0;
}

/* Adds a total's coefficients to those of the last column. */
static void
gather_total(Builder *builder, int total)
{
	foreach_entry(k, &builder->uses, total)
	{
		int row = builder->uses.index[k];

		budget_poll_at(k);
		if (builder->coefficient[row].size == 0)
			matrix_add_entry(&builder->lp->columns, row, 0);
		sum_add(&builder->coefficient[row], builder->uses.value[k]);
	}
}

/* Writes the gathered coefficients, without those that cancel. */
static void
settle_coefficients(Builder *builder)
{
	Matrix *columns = &builder->lp->columns;
	int first = columns->start[columns->nlines - 1];
	int end = matrix_entries(columns);

	columns->start[columns->nlines] = first;
	for (int k = first; k < end; k++)
	{
		int row = columns->index[k];
		double value = columns->value[k];

		if (row < builder->instance->rows.nlines)
		{
			value = sum_value(builder->coefficient[row]);
			builder->coefficient[row] = (Sum){0};
		}
		if (value != 0)
			matrix_add_entry(columns, row, value);
	}
}

/* Gives the last column the cost and the coefficients of a tuple's totals. */
static void
add_totals(Builder *builder, const Tree *tree, int bag, int tuple)
{
	Lp *lp = builder->lp;
	Sum cost = {0};

	for (int m = 0; m < tree->nmarginals; m++)
	{
		const Marginal *marginal = &tree->marginals[m];
		int total;
		int place;

		if (marginal->bag != bag)
			continue;
		total = marginal->first_total + marginal->group[tuple];
		place = builder->layout.total_column[total];
		sum_add(&cost, builder->instance->maximize ?
						   -builder->instance->cost[total] :
						   builder->instance->cost[total]);
		if (place >= 0)
			matrix_add_entry(&lp->columns, builder->first_total_row + place, 1);
		else
			gather_total(builder, total);
	}
	settle_coefficients(builder);
	lp->cost[lp_ncolumns(lp) - 1] = sum_value(cost);
}

/* A link's equation says that child tuples minus parent tuples make 0. */
static void
add_bag(Builder *builder, const Tree *tree, int b, const int *first_link_row)
{
	Lp *lp = builder->lp;
	const Bag *bag = &tree->bags[b];
	bool binary = tree->domain == DOMAIN_BINARY;

	for (int t = 0; t < bag->ntuples; t++)
	{
		int column = lp_add_column(lp, 0, least_weight(tree),
								   binary ? 1 : INFINITY);

		if (binary || tree->domain == DOMAIN_INTEGER)
		{
			if (lp->integer == NULL)
				lp->integer = alloc0_array(bool,
										   builder->layout.ntuples +
											   builder->layout.ntotal_columns);
			lp->integer[column] = true;
		}
		add_totals(builder, tree, b, t);
		if (b > 0)
			matrix_add_entry(&lp->columns,
							 first_link_row[b] + bag->link.child_value[t], 1);
		for (int c = b + 1; c < tree->nbags; c++)
		{
			if (tree->bags[c].parent == b)
				matrix_add_entry(
					&lp->columns,
					first_link_row[c] + tree->bags[c].link.parent_value[t], -1);
		}
	}
}

static void
add_tree(Builder *builder, const Tree *tree)
{
	int *first_link_row = alloc_array(int, tree->nbags);

	for (int b = 1; b < tree->nbags; b++)
	{
		first_link_row[b] = builder->lp->nrows;
		for (int v = 0; v < tree->bags[b].link.nvalues; v++)
			lp_add_row(builder->lp, 0, 0);
	}
	for (int b = 0; b < tree->nbags; b++)
		add_bag(builder, tree, b, first_link_row);
	pfree(first_link_row);
}

/* Takes the totals in the order in which lay_out() numbered them. */
static void
add_total_columns(Builder *builder, const Tree *tree, int *column_total)
{
	Lp *lp = builder->lp;

	for (int m = 0; m < tree->nmarginals; m++)
	{
		for (int g = 0; g < tree->marginals[m].ngroups; g++)
		{
			int total = tree->marginals[m].first_total + g;
			int place = builder->layout.total_column[total];

			if (place < 0)
				continue;
			column_total[place] = total;
			lp_add_column(lp, 0, least_weight(tree), INFINITY);
			gather_total(builder, total);
			settle_coefficients(builder);
			matrix_add_entry(&lp->columns, lp_add_row(lp, 0, 0), -1);
		}
	}
}

FactorizedLp *
lp_factorize(const Instance *instance)
{
	FactorizedLp *result = palloc(sizeof(FactorizedLp));
	Builder builder = {.instance = instance, .layout = lay_out(instance)};
	const Layout *layout = &builder.layout;
	int nrows = instance->rows.nlines;

	builder.first_total_row = budget_count(nrows + layout->nlinks);
	builder.lp = lp_create(builder.first_total_row + layout->ntotal_columns,
						   layout->ntuples + layout->ntotal_columns,
						   layout->max_entries);
	builder.uses = matrix_transpose(&instance->rows, instance->ntotals);
	builder.coefficient = alloc0_array(Sum, nrows);
	result->ntotal_columns = layout->ntotal_columns;
	result->column_total = alloc_array(int, layout->ntotal_columns);

	for (int i = 0; i < nrows; i++)
		lp_add_row(builder.lp, instance->lower[i], instance->upper[i]);
	for (int q = 0; q < instance->ntrees; q++)
		add_tree(&builder, &instance->trees[q]);
	for (int q = 0; q < instance->ntrees && layout->ntotal_columns > 0; q++)
		add_total_columns(&builder, &instance->trees[q], result->column_total);

	result->lp = *builder.lp;
	pfree(builder.lp);
	pfree(builder.coefficient);
	pfree(layout->total_column);
	matrix_free(&builder.uses);
	return result;
}

void
lp_factorized_size(const Instance *instance, int64 *nrows, int64 *ncolumns)
{
	Layout layout = lay_out(instance);

	*nrows = instance->rows.nlines + layout.nlinks + layout.ntotal_columns;
	*ncolumns = layout.ntuples + layout.ntotal_columns;
	pfree(layout.total_column);
}
