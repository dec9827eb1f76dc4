/*
 * builder.c
 *	  Collects the rows of a table.
 *
 * Equal rows are merged from time to time, so that memory follows the
 * number of distinct rows and not the number that arrive.
 */
#include "postgres.h"

#include "table/table.h"
#include "util/budget.h"

#define INITIAL_CAPACITY 16

/* Below this, more room is cheaper than a merge. */
#define MIN_ROWS_TO_MERGE (1024 * 1024)

/* The rows are merged again once they are so many times what a merge left. */
#define GROWTH_BETWEEN_MERGES 4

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
builder_start(const List *vars, bool with_amounts, bool merge)
{
	Builder builder = {.table = table_create(vars, 0), .merge = merge};

	if (with_amounts)
		builder.table->amounts = alloc_array(Amount, INITIAL_CAPACITY);
	set_capacity(&builder, INITIAL_CAPACITY);
	return builder;
}

/* A group's number is never above its first row's, so this works in place. */
static void
merge_equal_rows(Table *table)
{
	Grouping grouping = table_group(table, table->vars);

	if (grouping.ngroups < table->nrows)
	{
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
	}
	grouping_free(&grouping);
}

void
builder_make_room(Builder *builder)
{
	if (builder->merge && builder->table->nrows >= MIN_ROWS_TO_MERGE &&
		builder->table->nrows / GROWTH_BETWEEN_MERGES >= builder->nmerged)
	{
		merge_equal_rows(builder->table);
		builder->nmerged = builder->table->nrows;
	}
	if (builder->table->nrows > builder->capacity / 2)
		set_capacity(builder, budget_count((int64) builder->capacity * 2));
}

Table *
builder_finish(Builder *builder)
{
	if (builder->merge)
		merge_equal_rows(builder->table);
	set_capacity(builder, builder->table->nrows);
	return builder->table;
}
