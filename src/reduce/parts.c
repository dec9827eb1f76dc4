/*
 * parts.c
 *	  Cutting an LP into parts that share no row and no column.
 *
 * Each simplex iteration costs in proportion to the rows, so parts that are
 * solved together cost the square of what they cost apart.
 */
#include "postgres.h"

#include "reduce/parts.h"
#include "util/budget.h"

/* Below so many rows and columns, a call of GLPK costs more than its pivots. */
#define SMALLEST_PART 150

/* The components of the graph whose nodes are the rows and then the columns. */
typedef struct Forest
{
	int *parent; /* by node; at a root, minus the size of its component */
	int nnodes;
} Forest;

static int
find_root(int *parent, int node)
{
	while (parent[node] >= 0)
	{
		if (parent[parent[node]] >= 0)
			parent[node] = parent[parent[node]];
		node = parent[node];
	}
	return node;
}

static void
unite(int *parent, int a, int b)
{
	int larger;
	int smaller;

	a = find_root(parent, a);
	b = find_root(parent, b);
	if (a == b)
		return;
	larger = parent[a] <= parent[b] ? a : b;
	smaller = a + b - larger;
	parent[larger] += parent[smaller];
	parent[smaller] = larger;
}

static Forest
find_components(const Lp *lp)
{
	Forest forest;

	forest.nnodes = budget_count((int64) lp->nrows + lp_ncolumns(lp));
	forest.parent = budget_alloc_filled(forest.nnodes, -1);
	for (int j = 0; j < lp_ncolumns(lp); j++)
	{
		budget_poll_at(j);
		foreach_entry(k, &lp->columns, j)
			unite(forest.parent, lp->columns.index[k], lp->nrows + j);
	}
	return forest;
}

/* Gives each root a part, and returns how many there are. */
static int
number_parts(const Lp *lp, const Forest *forest, int *part)
{
	int count = 0;
	int largest = -1;
	int shared = -1;
	int shared_size = SMALLEST_PART;

	/* Until it gets its number, a root's part says if it must stand alone. */
	for (int j = 0; lp->integer != NULL && j < lp_ncolumns(lp); j++)
		part[find_root(forest->parent, lp->nrows + j)] |= lp->integer[j];
	for (int node = 0; node < forest->nnodes; node++)
	{
		if (forest->parent[node] < (largest < 0 ? 0 : forest->parent[largest]))
			largest = node;
	}
	for (int node = 0; node < forest->nnodes; node++)
	{
		int size = -forest->parent[node];

		if (size <= 0 || node == largest)
			continue;
		if (part[node] || size >= SMALLEST_PART)
		{
			part[node] = count++;
			continue;
		}
		if (shared_size >= SMALLEST_PART)
		{
			shared = count++;
			shared_size = 0;
		}
		part[node] = shared;
		shared_size += size;
	}
	if (largest >= 0)
		part[largest] = count++;
	return count;
}

static Partition
gather(const int *part, int nmembers, int nparts)
{
	Partition partition = {alloc0_array(int, nparts + 1),
						   alloc_array(int, nmembers)};

	for (int k = 0; k < nmembers; k++)
		partition.start[part[k]]++;
	for (int p = 0; p < nparts; p++)
		partition.start[p + 1] += partition.start[p];
	for (int k = nmembers - 1; k >= 0; k--)
	{
		budget_poll_at(k);
		partition.member[--partition.start[part[k]]] = k;
	}
	return partition;
}

Parts *
parts_find(const Lp *lp)
{
	Parts *parts = palloc(sizeof(Parts));
	Forest forest = find_components(lp);
	int *part = alloc0_array(int, forest.nnodes);

	parts->count = number_parts(lp, &forest, part);
	for (int node = 0; node < forest.nnodes; node++)
	{
		budget_poll_at(node);
		part[node] = part[find_root(forest.parent, node)];
	}
	parts->rows = gather(part, lp->nrows, parts->count);
	parts->columns = gather(part + lp->nrows, lp_ncolumns(lp), parts->count);
	parts->row_number = alloc_array(int, lp->nrows);
	for (int k = 0; k < lp->nrows; k++)
	{
		int row = parts->rows.member[k];

		parts->row_number[row] = k - parts->rows.start[part[row]];
	}
	pfree(part);
	pfree(forest.parent);
	return parts;
}

static int
members_of(const Partition *partition, int part, const int **members)
{
	*members = &partition->member[partition->start[part]];
	return partition->start[part + 1] - partition->start[part];
}

/* A copy of one part. */
Lp *
parts_extract(const Parts *parts, const Lp *lp, int part)
{
	const int *rows;
	const int *columns;
	int nrows = members_of(&parts->rows, part, &rows);
	int ncolumns = members_of(&parts->columns, part, &columns);
	int nentries = 0;
	Lp *copy;

	for (int k = 0; k < ncolumns; k++)
		nentries += matrix_length(&lp->columns, columns[k]);
	copy = lp_create(nrows, ncolumns, nentries);
	for (int k = 0; k < nrows; k++)
		lp_add_row(copy, lp->row_lower[rows[k]], lp->row_upper[rows[k]]);
	for (int k = 0; k < ncolumns; k++)
	{
		int j = columns[k];

		lp_add_column(copy, lp->cost[j], lp->lower[j], lp->upper[j]);
		lp_copy_entries(copy, lp, j, parts->row_number);
		if (!lp_is_integer(lp, j))
			continue;
		if (copy->integer == NULL)
			copy->integer = alloc0_array(bool, ncolumns);
		copy->integer[k] = true;
	}
	return copy;
}

/* Puts a point of one part in its place in a point of the whole. */
void
parts_store(const Parts *parts, int part, const LpPoint *from, LpPoint *to)
{
	const int *rows;
	const int *columns;
	int nrows = members_of(&parts->rows, part, &rows);
	int ncolumns = members_of(&parts->columns, part, &columns);

	for (int k = 0; k < nrows; k++)
		to->y[rows[k]] = from->y[k];
	for (int k = 0; k < ncolumns; k++)
		to->x[columns[k]] = from->x[k];
}
