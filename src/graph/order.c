/*
 * order.c
 *	  Finds bags by eliminating variables one after another.
 *
 * A variable's bag is itself and its neighbours, which then become neighbours
 * of each other.  If they already are, some bag must hold them all, so taking
 * that variable is never a mistake; an acyclic query needs nothing else.  What
 * remains is searched exactly if it is small, and greedily until it is.
 */
#include "postgres.h"

#include "nodes/bitmapset.h"

#include "graph/exact.h"
#include "util/budget.h"

/* The width of a larger bag is not worth computing to break a tie. */
#define MAX_COSTED_BAG 32

typedef struct Vertex
{
	Bitmapset *bag; /* itself and its neighbours */
	int fill;		/* pairs of those that are not neighbours; -1 if unknown */
	double width;	/* 0 if unknown */
	double size;
} Vertex;

typedef struct Elimination
{
	const Hypergraph *graph;
	List *vars; /* by vertex */
	Vertex *vertices;
	Bitmapset *kept;
	Bitmapset *first; /* still to be eliminated, before any other */
	Bitmapset *free;  /* all that are still to be eliminated */
	List *steps;
} Elimination;

static Bitmapset *
vertices_of(const Elimination *state, const List *vars)
{
	Bitmapset *set = NULL;
	ListCell *cell;

	foreach(cell, vars)
	{
		int vertex = varset_position(state->vars, lfirst_int(cell));

		if (vertex >= 0)
			set = bms_add_member(set, vertex);
	}
	return set;
}

static List *
vars_of(const Elimination *state, const Bitmapset *set)
{
	List *vars = NIL;

	for (int v = -1; (v = bms_next_member(set, v)) >= 0;)
		vars = lappend_int(vars, list_nth_int(state->vars, v));
	return vars;
}

static void
connect_all(Elimination *state, const Bitmapset *set)
{
	budget_poll();
	for (int v = -1; (v = bms_next_member(set, v)) >= 0;)
	{
		Vertex *vertex = &state->vertices[v];

		vertex->bag = bms_add_members(vertex->bag, set);
		vertex->fill = -1;
		vertex->width = 0;
	}
}

static int
count_fill(Elimination *state, Vertex *vertex)
{
	if (vertex->fill >= 0)
		return vertex->fill;
	budget_poll();
	vertex->fill = 0;
	for (int v = -1; (v = bms_next_member(vertex->bag, v)) >= 0;)
	{
		Bitmapset *missing = bms_difference(vertex->bag,
											state->vertices[v].bag);

		vertex->fill += bms_num_members(missing);
		bms_free(missing);
	}
	return vertex->fill;
}

static void
find_cost(const Elimination *state, Vertex *vertex)
{
	List *bag;

	if (vertex->width > 0)
		return;
	bag = vars_of(state, vertex->bag);
	vertex->width = vertex->size = list_length(bag);
	if (list_length(bag) <= MAX_COSTED_BAG)
	{
		vertex->width = hypergraph_width(state->graph, bag);
		vertex->size = hypergraph_size(state->graph, bag);
	}
	list_free(bag);
}

static const Bitmapset *
candidates(const Elimination *state)
{
	return bms_is_empty(state->first) ? state->free : state->first;
}

/* A candidate that adds no neighbours, or -1. */
static int
find_simplicial(Elimination *state)
{
	for (int v = -1; (v = bms_next_member(candidates(state), v)) >= 0;)
		if (count_fill(state, &state->vertices[v]) == 0)
			return v;
	return -1;
}

static bool
is_better(Elimination *state, Vertex *a, Vertex *b)
{
	if (count_fill(state, a) != count_fill(state, b))
		return a->fill < b->fill;
	find_cost(state, a);
	find_cost(state, b);
	if (a->width > b->width + WIDTH_TOLERANCE)
		return false;
	return a->width < b->width - WIDTH_TOLERANCE || a->size < b->size;
}

static int
choose_greedily(Elimination *state)
{
	int best = -1;

	for (int v = -1; (v = bms_next_member(candidates(state), v)) >= 0;)
		if (best < 0 ||
			is_better(state, &state->vertices[v], &state->vertices[best]))
			best = v;
	return best;
}

/* Takes along every candidate that has no neighbour outside the bag. */
static void
eliminate(Elimination *state, int chosen)
{
	Bitmapset *bag = bms_copy(state->vertices[chosen].bag);
	bool fills = count_fill(state, &state->vertices[chosen]) > 0;
	Bitmapset *gone = NULL;
	Step *step = palloc(sizeof(Step));

	for (int v = -1; (v = bms_next_member(bag, v)) >= 0;)
		if (bms_is_member(v, candidates(state)) &&
			bms_is_subset(state->vertices[v].bag, bag))
			gone = bms_add_member(gone, v);
	step->bag = vars_of(state, bag);
	step->eliminated = vars_of(state, gone);
	state->steps = lappend(state->steps, step);
	state->first = bms_del_members(state->first, gone);
	state->free = bms_del_members(state->free, gone);

	bag = bms_del_members(bag, gone);
	connect_all(state, bag);
	for (int v = -1; (v = bms_next_member(bag, v)) >= 0;)
	{
		Vertex *vertex = &state->vertices[v];

		vertex->bag = bms_del_members(vertex->bag, gone);
		for (int u = -1; fills && (u = bms_next_member(vertex->bag, u)) >= 0;)
			state->vertices[u].fill = -1;
	}
	bms_free(bag);
	bms_free(gone);
}

static void
eliminate_exactly(Elimination *state)
{
	List *vars = list_concat(vars_of(state, state->free),
							 vars_of(state, state->kept));
	SmallGraph small = {.costs = state->graph,
						.nvertices = list_length(vars),
						.nfree = bms_num_members(state->free)};
	int vertex[MAX_SMALL_GRAPH];
	ListCell *cell;

	for (int i = 0; i < small.nvertices; i++)
	{
		small.var[i] = list_nth_int(vars, i);
		vertex[i] = varset_position(state->vars, small.var[i]);
		if (bms_is_member(vertex[i], state->first))
			small.first |= (uint32) 1 << i;
	}
	for (int i = 0; i < small.nvertices; i++)
		for (int j = 0; j < small.nvertices; j++)
			if (bms_is_member(vertex[j], state->vertices[vertex[i]].bag))
				small.neighbours[i] |= (uint32) 1 << j;
	foreach(cell, exact_order(&small))
	{
		int next = varset_position(state->vars, lfirst_int(cell));

		if (bms_is_member(next, state->free))
			eliminate(state, next);
	}
}

static void
build_graph(Elimination *state, const List *kept, const List *first)
{
	ListCell *cell;

	foreach(cell, state->graph->edges)
	{
		budget_poll();
		state->vars = list_concat_unique_int(state->vars,
											 ((Edge *) lfirst(cell))->vars);
	}
	state->vertices = alloc0_array(Vertex, list_length(state->vars));
	foreach(cell, state->graph->edges)
		connect_all(state, vertices_of(state, ((Edge *) lfirst(cell))->vars));
	state->kept = vertices_of(state, kept);
	connect_all(state, state->kept);
	state->free = bms_del_members(
		bms_add_range(NULL, 0, list_length(state->vars) - 1), state->kept);
	state->first = bms_int_members(vertices_of(state, first), state->free);
}

/*
 * The Steps that eliminate all variables but the kept ones, the first ones
 * first.  They have the least width, and then the least estimated size, if no
 * more than max_exact variables are left once the easy ones have gone.
 */
List *
hypergraph_eliminate(const Hypergraph *graph, const List *kept,
					 const List *first, int max_exact)
{
	Elimination state = {.graph = graph};

	build_graph(&state, kept, first);
	max_exact = Min(max_exact, MAX_SMALL_GRAPH - bms_num_members(state.kept));
	while (!bms_is_empty(state.free))
	{
		int simplicial = find_simplicial(&state);

		if (simplicial >= 0)
			eliminate(&state, simplicial);
		else if (bms_num_members(state.free) <= max_exact)
			eliminate_exactly(&state);
		else
			eliminate(&state, choose_greedily(&state));
	}
	return state.steps;
}
