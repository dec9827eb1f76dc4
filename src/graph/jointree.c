/*
 * jointree.c
 *	  Links sets of variables into a tree.
 */
#include "postgres.h"

#include "graph/jointree.h"
#include "util/budget.h"

static int
find_unlinked(const JoinTree *tree, const List *sets)
{
	List *seen = NIL;

	for (int i = 0; i < tree->count; i++)
	{
		int set = tree->order[i];
		ListCell *cell;

		budget_poll();
		foreach(cell, (List *) list_nth(sets, set))
		{
			int var = lfirst_int(cell);

			if (!list_member_int(seen, var))
				seen = lappend_int(seen, var);
			else if (!list_member_int(list_nth(sets, tree->parent[set]), var))
				return var;
		}
	}
	list_free(seen);
	return -1;
}

/* Prim's algorithm, for the tree whose links share the most variables. */
JoinTree
jointree_build(const List *sets)
{
	int count = list_length(sets);
	JoinTree tree = {.count = count,
					 .order = alloc_array(int, count),
					 .parent = budget_alloc_filled(count, -1)};
	int *shared = budget_alloc_filled(count, -1);
	bool *linked = alloc0_array(bool, count);
	int next = 0;

	for (int i = 0; i < count; i++)
	{
		int added = next;

		budget_poll();
		tree.order[i] = added;
		linked[added] = true;
		for (int set = 0; set < count; set++)
		{
			int common;

			if (linked[set])
				continue;
			common = varset_count_common(list_nth(sets, set),
										 list_nth(sets, added));
			if (common > shared[set])
			{
				shared[set] = common;
				tree.parent[set] = added;
			}
			if (next == added || shared[set] > shared[next])
				next = set;
		}
	}
	pfree(shared);
	pfree(linked);
	tree.unlinked = find_unlinked(&tree, sets);
	return tree;
}
