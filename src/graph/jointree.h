/*
 * jointree.h
 *	  Links sets of variables into a tree.
 */
#ifndef LPCQ_JOINTREE_H
#define LPCQ_JOINTREE_H

#include "util/varset.h"

/*
 * The tree is a join tree if the sets that hold any one variable are connected
 * in it.  If the sets have a join tree at all, this is one.
 */
typedef struct JoinTree
{
	int count;
	int *order;	  /* the sets' numbers, parents before children; 0 is first */
	int *parent;  /* by set; -1 for the root */
	int unlinked; /* a variable whose sets are not connected, or -1 */
} JoinTree;

extern JoinTree jointree_build(const List *sets);

#endif
