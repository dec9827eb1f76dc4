/*
 * builder.c
 *	  Collects the rows of a table.
 *
 * Equal rows are merged from time to time, so that memory follows the
 * number of distinct rows and not the number that arrive.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "table/table.h"
#include "util/budget.h"

#define INITIAL_CAPACITY 16

/* Below this, more room is cheaper than a merge. */
#define MIN_ROWS_TO_MERGE (1024 * 1024)

/* The rows are merged again once they are so many times what a merge left. */
#define GROWTH_BETWEEN_MERGES 4

/*
 * An estimate is given some slack, and at most one part in so many of memory.
 */
#define ESTIMATE_MARGIN 1.125
#define SHARE_OF_MEMORY_ON_A_GUESS 16

static void
set_capacity(Builder *builder, int capacity)
{
	Table *table = builder->table;

	for (int c = 0; c < list_length(table->vars); c++)
		table->columns[c] = resize_array(table->columns[c], int, capacity);
	if (table->amounts != NULL)
		table->amounts = resize_array(table->amounts, Amount, capacity);
	builder->capacity = capacity;
}

Builder
builder_start(const List *vars, bool with_amounts, Repeats repeats)
{
	Builder builder = {.table = table_create(vars, 0), .repeats = repeats};

	if (with_amounts)
		builder.table->amounts = alloc_array(Amount, INITIAL_CAPACITY);
	set_capacity(&builder, INITIAL_CAPACITY);
	return builder;
}

/* Saves growing step by step to a size that is likely. */
void
builder_expect(Builder *builder, double nrows)
{
	double room =
		(double) budget_memory_left() / SHARE_OF_MEMORY_ON_A_GUESS /
		(double) ((list_length(builder->table->vars) + 1) * sizeof(int));

	nrows = Min(nrows * ESTIMATE_MARGIN, Min(room, MIN_ROWS_TO_MERGE));
	if (nrows > builder->capacity)
		set_capacity(builder, (int) nrows);
}

static void
start_counting(Builder *builder)
{
	Table *table = builder->table;

	table->amounts = MemoryContextAlloc(GetMemoryChunkContext(table), 0);
	set_capacity(builder, builder->capacity);
	for (int row = 0; row < table->nrows; row++)
	{
		budget_poll_at(row);
		table->amounts[row] = amount_of(1);
	}
}

/* A group's number is never above its first row's, so this works in place. */
static void
merge_equal_rows(Builder *builder)
{
	Table *table = builder->table;
	Grouping grouping;

	if (builder->repeats == REPEATS_NONE || !table_has_repeats(table))
		return;
	if (builder->repeats == REPEATS_COUNTED && table->amounts == NULL)
		start_counting(builder);
	grouping = table_group(table, table->vars);
	for (int c = 0; c < list_length(table->vars); c++)
		for (int g = 0; g < grouping.ngroups; g++)
		{
			budget_poll_at(g);
			table->columns[c][g] = table->columns[c][grouping.first[g]];
		}
	for (int row = 0; table->amounts != NULL && row < table->nrows; row++)
	{
		int g = grouping.group[row];

		budget_poll_at(row);
		table->amounts[g] = grouping.first[g] == row ?
								table->amounts[row] :
								amount_add(table->amounts[g],
										   table->amounts[row]);
	}
	table->nrows = grouping.ngroups;
	grouping_free(&grouping);
}

void
builder_make_room(Builder *builder)
{
	if (builder->table->nrows >= MIN_ROWS_TO_MERGE &&
		builder->table->nrows / GROWTH_BETWEEN_MERGES >= builder->nmerged)
	{
		merge_equal_rows(builder);
		builder->nmerged = builder->table->nrows;
	}
	if (builder->table->nrows > builder->capacity / 2)
		set_capacity(builder, budget_count((int64) builder->capacity * 2));
}

Table *
builder_finish(Builder *builder)
{
	merge_equal_rows(builder);
	set_capacity(builder, builder->table->nrows);
	return builder->table;
}
