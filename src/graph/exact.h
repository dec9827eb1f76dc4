/*
 * exact.h
 *	  The best elimination order of a small graph.
 */
#ifndef LPCQ_EXACT_H
#define LPCQ_EXACT_H

#include "graph/hypergraph.h"

#define MAX_SMALL_GRAPH 18

/*
 * Vertex v is bit v of a set.  The first nfree vertices are to be eliminated.
 */
typedef struct SmallGraph
{
	const Hypergraph *costs;
	int nvertices;
	int nfree;
	int var[MAX_SMALL_GRAPH];
	uint32 neighbours[MAX_SMALL_GRAPH];
	uint32 first; /* these go before the others */
} SmallGraph;

extern List *exact_order(const SmallGraph *graph);

#endif
