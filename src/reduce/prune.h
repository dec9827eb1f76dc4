/*
 * prune.h
 *	  Leaving out the tuples of an instance that cheaper ones can stand in for.
 *
 * The pruned instance has the same totals and rows, and so the same optimum,
 * duals and conflicts.  Its bags need not be fully reduced, and some of its
 * groups may be empty.  It shares arrays with the whole one.
 */
#ifndef LPCQ_PRUNE_H
#define LPCQ_PRUNE_H

#include "model/solution.h"

typedef struct Pruned
{
	Instance instance;

	/* By tree, bag and tuple: its old number.  NULL for a bag that is whole. */
	int ***origin;
} Pruned;

extern Pruned *prune_instance(const Instance *instance);
extern void prune_restore(const Pruned *pruned, Answers *answers);

#endif
