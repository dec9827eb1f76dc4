/*
 * join.c
 *	  Builds a join, and removes the rows that are in none of its results.
 */
#include "postgres.h"

#include "graph/jointree.h"
#include "table/join.h"
#include "util/budget.h"

/* The copy can be added to without changing the original. */
TableJoin *
join_copy(const TableJoin *join)
{
	TableJoin *copy = copy_array(join, TableJoin, 1);

	copy->tables = list_copy(join->tables);
	copy->predicates = list_copy(join->predicates);
	return copy;
}

void
join_add(TableJoin *join, Table *table)
{
	join->tables = lappend(join->tables, table);
	join->consistent = false;
}

/* The smallest table that has all the variables, or NULL. */
Table *
join_find_table(const TableJoin *join, const List *vars)
{
	Table *smallest = NULL;
	ListCell *cell;

	foreach(cell, join->tables)
	{
		Table *table = lfirst(cell);

		if (varset_is_subset(vars, table->vars) &&
			(smallest == NULL || table->nrows < smallest->nrows))
			smallest = table;
	}
	return smallest;
}

/*
 * Adds a table that has the inputs and one more variable, which they determine.
 * That becomes a column of a table that has the inputs, if there is one.
 */
void
join_add_function(TableJoin *join, Table *function, const List *inputs)
{
	Table *host = inputs != NIL ? join_find_table(join, inputs) : NULL;
	int output = llast_int(function->vars);
	Table *matched;
	int *codes;

	if (host == NULL || list_member_int(inputs, output))
	{
		join_add(join, function);
		return;
	}
	matched = table_semijoin(host, table_share(function, inputs, NULL));
	codes = table_lookup(matched, function, inputs);
	for (int row = 0; row < matched->nrows; row++)
	{
		budget_poll_at(row);
		codes[row] = function->columns[list_length(inputs)][codes[row]];
	}
	for (int i = 0; i < list_length(join->tables); i++)
		if (list_nth(join->tables, i) == host)
		{
			join->tables = list_delete_nth_cell(join->tables, i);
			break;
		}
	join_add(join, table_bind(matched, output, codes));
}

static JoinTree
link_tables(const List *tables)
{
	List *sets = NIL;
	ListCell *cell;

	foreach(cell, tables)
		sets = lappend(sets, ((Table *) lfirst(cell))->vars);
	return jointree_build(sets);
}

static void
semijoin_in_place(List *tables, int target, int other)
{
	lfirst(list_nth_cell(tables, target)) =
		table_semijoin(list_nth(tables, target), list_nth(tables, other));
}

static void
reduce_along(List *tables, const JoinTree *tree)
{
	for (int i = tree->count - 1; i > 0; i--)
		semijoin_in_place(tables, tree->parent[tree->order[i]], tree->order[i]);
	for (int i = 1; i < tree->count; i++)
		semijoin_in_place(tables, tree->order[i], tree->parent[tree->order[i]]);
}

/*
 * Semijoins up and down a tree, which is a full reduction if they are acyclic.
 */
List *
tables_reduce(const List *tables)
{
	List *reduced = list_copy(tables);
	JoinTree tree = link_tables(tables);

	reduce_along(reduced, &tree);
	return reduced;
}

static bool
adds_nothing(const Table *table, const Table *other)
{
	return table->amounts == NULL && varset_is_subset(table->vars, other->vars);
}

/* After the semijoins, a table within its neighbour has done its work. */
static List *
drop_subsumed(const List *tables, const JoinTree *tree)
{
	bool *dropped = alloc0_array(bool, tree->count);
	List *rest = NIL;

	for (int i = tree->count - 1; i > 0; i--)
	{
		int child = tree->order[i];
		int parent = tree->parent[child];

		if (adds_nothing(list_nth(tables, child), list_nth(tables, parent)))
			dropped[child] = true;
		else if (adds_nothing(list_nth(tables, parent),
							  list_nth(tables, child)))
			dropped[parent] = true;
	}
	for (int i = 0; i < tree->count; i++)
		if (!dropped[i])
			rest = lappend(rest, list_nth(tables, i));
	pfree(dropped);
	return rest;
}

/* Applies the predicates that one table can decide; tells if there were any. */
static bool
apply_local_predicates(TableJoin *join)
{
	int before = list_length(join->predicates);
	ListCell *cell;

	foreach(cell, join->predicates)
	{
		Predicate *predicate = lfirst(cell);
		const Table *host = join_find_table(join, predicate->vars);
		ListCell *slot;

		if (host == NULL)
			continue;
		foreach(slot, join->tables)
			if (lfirst(slot) == host)
				lfirst(slot) = table_filter(host, predicate);
		join->predicates = foreach_delete_current(join->predicates, cell);
	}
	return list_length(join->predicates) < before;
}

/* The join must have a table. */
void
join_reduce(TableJoin *join)
{
	do
	{
		JoinTree tree = link_tables(join->tables);

		reduce_along(join->tables, &tree);
		join->tables = drop_subsumed(join->tables, &tree);
		join->consistent = tree.unlinked < 0 && join->predicates == NIL;
	} while (apply_local_predicates(join));
}
