/*
 * exact.c
 *	  The best elimination order of a small graph.
 *
 * The bag that a vertex gets depends on which vertices went before it, but not
 * on their order.  So one pass over the subsets finds the least width, and a
 * second the least total size among the orders of that width.
 */
#include "postgres.h"

#include <math.h>

#include "port/pg_bitutils.h"

#include "graph/exact.h"
#include "util/budget.h"

#define BIT(v) ((uint32) 1 << (v))

typedef struct Search
{
	const SmallGraph *graph;
	double *width; /* by bag; 0 until it is known */
	double *size;
	double *cost; /* by set of eliminated vertices */
	uint8 *last;
} Search;

static uint32
neighbours_of(const SmallGraph *graph, uint32 set)
{
	uint32 all = 0;

	for (; set != 0; set &= set - 1)
		all |= graph->neighbours[pg_rightmost_one_pos32(set)];
	return all;
}

/*
 * Also tells whether an earlier bag holds this one, which then costs nothing.
 */
static uint32
find_bag(const SmallGraph *graph, uint32 gone, int vertex, bool *subsumed)
{
	uint32 bag = (graph->neighbours[vertex] | BIT(vertex)) & ~gone;
	uint32 seeds = graph->neighbours[vertex] & gone;
	uint32 largest = 0;

	while (seeds != 0)
	{
		uint32 component = BIT(pg_rightmost_one_pos32(seeds));
		uint32 around = 0;

		for (uint32 fresh = component; fresh != 0; component |= fresh)
		{
			around |= neighbours_of(graph, fresh);
			fresh = around & gone & ~component;
		}
		around &= ~gone;
		if (pg_popcount32(around) > pg_popcount32(largest))
			largest = around;
		bag |= around;
		seeds &= ~component;
	}
	*subsumed = bag == largest;
	return bag;
}

static double
recall(const SmallGraph *graph, double *memo, uint32 bag,
	   double (*compute)(const Hypergraph *, const List *))
{
	if (memo[bag] == 0)
	{
		List *vars = NIL;

		for (uint32 rest = bag; rest != 0; rest &= rest - 1)
			vars = lappend_int(vars, graph->var[pg_rightmost_one_pos32(rest)]);
		memo[bag] = compute(graph->costs, vars);
		list_free(vars);
	}
	return memo[bag];
}

/* Without a limit on the width the cost is the width, and with one the size. */
static double
cost_after(Search *search, uint32 gone, int vertex, double max_width)
{
	const SmallGraph *graph = search->graph;
	bool subsumed;
	uint32 bag = find_bag(graph, gone, vertex, &subsumed);
	double width;

	if (subsumed)
		return search->cost[gone];
	width = recall(graph, search->width, bag, hypergraph_width);
	if (isinf(max_width))
		return Max(search->cost[gone], width);
	if (width > max_width)
		return INFINITY;
	return search->cost[gone] +
		   recall(graph, search->size, bag, hypergraph_size);
}

static double
search_subsets(Search *search, double max_width)
{
	const SmallGraph *graph = search->graph;
	uint32 all = BIT(graph->nfree) - 1;

	for (uint32 gone = 0; gone <= all; gone++)
		search->cost[gone] = gone == 0 ? 0 : INFINITY;
	for (uint32 gone = 0; gone < all; gone++)
	{
		uint32 next = (graph->first & ~gone) != 0 ? graph->first : all;

		if (isinf(search->cost[gone]))
			continue;
		budget_poll();
		for (next &= ~gone; next != 0; next &= next - 1)
		{
			int vertex = pg_rightmost_one_pos32(next);
			double cost = cost_after(search, gone, vertex, max_width);

			if (cost < search->cost[gone | BIT(vertex)])
			{
				search->cost[gone | BIT(vertex)] = cost;
				search->last[gone | BIT(vertex)] = vertex;
			}
		}
	}
	return search->cost[all];
}

/* The variables, in the order in which to eliminate them. */
List *
exact_order(const SmallGraph *graph)
{
	Search search = {.graph = graph,
					 .width = alloc0_array(double, BIT(graph->nvertices)),
					 .size = alloc0_array(double, BIT(graph->nvertices)),
					 .cost = alloc_array(double, BIT(graph->nfree)),
					 .last = alloc0_array(uint8, BIT(graph->nfree))};
	List *order = NIL;

	search_subsets(&search,
				   search_subsets(&search, INFINITY) + WIDTH_TOLERANCE);
	for (uint32 gone = BIT(graph->nfree) - 1; gone != 0;
		 gone &= ~BIT(search.last[gone]))
		order = lcons_int(graph->var[search.last[gone]], order);
	pfree(search.width);
	pfree(search.size);
	pfree(search.cost);
	pfree(search.last);
	return order;
}
