/*
 * cost.c
 *	  What a bag costs: its fractional width and its estimated size.
 */
#include "postgres.h"

#include <math.h>

#include "graph/hypergraph.h"
#include "util/budget.h"

#define PIVOT_TOLERANCE 1e-9
#define CONDITION_SELECTIVITY (1.0 / 3)
#define MAX_LOG_SIZE 230.0

Edge *
hypergraph_add(Hypergraph *graph, EdgeKind kind, List *vars, const void *source)
{
	Edge *edge = palloc0(sizeof(Edge));

	edge->kind = kind;
	edge->vars = vars;
	edge->source = source;
	graph->edges = lappend(graph->edges, edge);
	return edge;
}

/*
 * A dense simplex tableau.  The last column holds the right sides, and the last
 * row the objective.  A search solves thousands of these with a dozen rows
 * each, for which GLPK's set-up would take longer than the solve.
 */
typedef struct Tableau
{
	int nrows;
	int ncolumns;
	double *cells;
	int *row_label; /* Bland's rule breaks ties by these */
	int *column_label;
} Tableau;

#define CELL(tableau, i, j)                                                    \
	((tableau)->cells[(Size) (i) * ((tableau)->ncolumns + 1) + (j)])

static int
choose_column(const Tableau *tableau)
{
	int best = -1;

	for (int j = 0; j < tableau->ncolumns; j++)
		if (CELL(tableau, tableau->nrows, j) < -PIVOT_TOLERANCE &&
			(best < 0 ||
			 tableau->column_label[j] < tableau->column_label[best]))
			best = j;
	return best;
}

static int
choose_row(const Tableau *tableau, int column)
{
	double least = INFINITY;
	int best = -1;

	for (int i = 0; i < tableau->nrows; i++)
	{
		double ratio;

		if (CELL(tableau, i, column) <= PIVOT_TOLERANCE)
			continue;
		ratio = CELL(tableau, i, tableau->ncolumns) / CELL(tableau, i, column);
		if (best < 0 || ratio < least - PIVOT_TOLERANCE ||
			(ratio < least + PIVOT_TOLERANCE &&
			 tableau->row_label[i] < tableau->row_label[best]))
		{
			least = ratio;
			best = i;
		}
	}
	return best;
}

static void
pivot(Tableau *tableau, int row, int column)
{
	double inverse = 1 / CELL(tableau, row, column);
	int label = tableau->row_label[row];

	CELL(tableau, row, column) = 1;
	for (int j = 0; j <= tableau->ncolumns; j++)
		CELL(tableau, row, j) *= inverse;
	for (int i = 0; i <= tableau->nrows; i++)
	{
		double factor = CELL(tableau, i, column);

		if (i == row || factor == 0)
			continue;
		CELL(tableau, i, column) = 0;
		for (int j = 0; j <= tableau->ncolumns; j++)
			CELL(tableau, i, j) -= factor * CELL(tableau, row, j);
	}
	tableau->row_label[row] = tableau->column_label[column];
	tableau->column_label[column] = label;
}

/* The most weight that the variables can bear, with at most 1 in each edge. */
static double
solve_packing(const List *edges, const List *bag)
{
	Tableau tableau = {.nrows = list_length(edges),
					   .ncolumns = list_length(bag)};
	double optimum;
	int column;
	int row;

	tableau.cells = alloc0_array(double, (int64) (tableau.nrows + 1) *
											 (tableau.ncolumns + 1));
	tableau.row_label = alloc_array(int, tableau.nrows);
	tableau.column_label = alloc_array(int, tableau.ncolumns);
	for (int j = 0; j < tableau.ncolumns; j++)
		tableau.column_label[j] = j;
	for (int i = 0; i < tableau.nrows; i++)
	{
		const Edge *edge = list_nth(edges, i);

		budget_poll();
		tableau.row_label[i] = tableau.ncolumns + i;
		CELL(&tableau, i, tableau.ncolumns) = 1;
		for (int j = 0; j < tableau.ncolumns; j++)
			if (list_member_int(edge->vars, list_nth_int(bag, j)))
			{
				CELL(&tableau, i, j) = 1;
				CELL(&tableau, tableau.nrows, j) = -1;
			}
	}
	while ((column = choose_column(&tableau)) >= 0 &&
		   (row = choose_row(&tableau, column)) >= 0)
	{
		budget_poll();
		pivot(&tableau, row, column);
	}
	optimum = CELL(&tableau, tableau.nrows, tableau.ncolumns);
	pfree(tableau.cells);
	pfree(tableau.row_label);
	pfree(tableau.column_label);
	return optimum;
}

static List *
relations_touching(const Hypergraph *graph, const List *bag)
{
	List *edges = NIL;
	ListCell *cell;

	foreach(cell, graph->edges)
	{
		Edge *edge = lfirst(cell);

		if (edge->kind == EDGE_RELATION && varset_overlap(edge->vars, bag))
			edges = lappend(edges, edge);
	}
	return edges;
}

/*
 * The least fractional cover of the bag by relations, found as its dual.  With
 * n rows in each relation, the bag has at most n to this power.
 */
double
hypergraph_width(const Hypergraph *graph, const List *bag)
{
	List *edges = relations_touching(graph, bag);
	double width = solve_packing(edges, bag);

	list_free(edges);
	return width;
}

/* The logarithm of the share of all combinations that the relation has. */
static double
log_density(const Edge *edge, const List *bag)
{
	double combinations = 0;
	ListCell *cell;

	foreach(cell, edge->vars)
		if (list_member_int(bag, lfirst_int(cell)))
			combinations +=
				log(Max(edge->distinct[foreach_current_index(cell)], 1));
	return Min(log(Max(edge->rows, 1)) - combinations, 0);
}

static double
log_domain(const List *edges, int var)
{
	double least = INFINITY;
	ListCell *cell;

	foreach(cell, edges)
	{
		const Edge *edge = lfirst(cell);
		int position = varset_position(edge->vars, var);

		if (position >= 0)
			least = Min(least, edge->distinct[position]);
	}
	return isinf(least) ? 0 : log(Max(least, 1));
}

/* Estimates the bag's tuples, taking the relations to be independent. */
double
hypergraph_size(const Hypergraph *graph, const List *bag)
{
	List *edges = relations_touching(graph, bag);
	double log_size = 0;
	ListCell *cell;

	foreach(cell, edges)
	{
		Edge *edge = lfirst(cell);

		if (edge->distinct == NULL)
			graph->measure(edge);
		log_size += log_density(edge, bag);
	}
	foreach(cell, bag)
	{
		budget_poll();
		log_size += log_domain(edges, lfirst_int(cell));
	}
	foreach(cell, graph->edges)
	{
		const Edge *edge = lfirst(cell);

		if (edge->kind == EDGE_CONDITION && varset_is_subset(edge->vars, bag))
			log_size += log(CONDITION_SELECTIVITY);
	}
	list_free(edges);
	return exp(Min(Max(log_size, 0), MAX_LOG_SIZE));
}
