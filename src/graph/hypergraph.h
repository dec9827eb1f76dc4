/*
 * hypergraph.h
 *	  Sets of variables that must each fit in a bag, and how to find the bags.
 */
#ifndef LPCQ_HYPERGRAPH_H
#define LPCQ_HYPERGRAPH_H

#include "util/varset.h"

/* Widths that differ by less are equal. */
#define WIDTH_TOLERANCE 1e-6

typedef enum EdgeKind
{
	EDGE_RELATION,	/* lists values, and so bounds the size of a bag */
	EDGE_CONDITION, /* only removes some */
	EDGE_SCOPE		/* only has to fit */
} EdgeKind;

typedef struct Edge
{
	EdgeKind kind;
	List *vars;
	const void *source; /* the owner's */

	/* For a relation; distinct is by variable, and NULL until measured. */
	double rows;
	double *distinct;
} Edge;

typedef struct Hypergraph
{
	List *edges;
	void (*measure)(Edge *edge); /* only called when sizes decide something */
} Hypergraph;

/* Joins the variables of the bag, and then forgets some of them. */
typedef struct Step
{
	List *bag;
	List *eliminated;
} Step;

/* cost.c */
extern Edge *hypergraph_add(Hypergraph *graph, EdgeKind kind, List *vars,
							const void *source);
extern double hypergraph_width(const Hypergraph *graph, const List *bag);
extern double hypergraph_size(const Hypergraph *graph, const List *bag);

/* order.c */
extern List *hypergraph_eliminate(const Hypergraph *graph, const List *kept,
								  const List *first, int max_exact);

#endif
