/*
 * table.h
 *	  Relations in memory, with an integer code for each value.
 *
 * A table is never changed once made, and may share columns with others.  So
 * only a memory context frees it.  Its rows are distinct.
 */
#ifndef LPCQ_TABLE_H
#define LPCQ_TABLE_H

#include "table/amount.h"
#include "util/varset.h"

/* Here NULL is a value like any other. */
#define NULL_CODE 0

#define NO_ROW (-1)

typedef struct Table
{
	List *vars;
	int nrows;
	int **columns;	 /* by place in vars */
	Amount *amounts; /* by row; NULL if each row counts 1 */
} Table;

/* Groups are numbered in the order of their first rows. */
typedef struct Grouping
{
	int ngroups;
	int *group; /* by row */
	int *first; /* by group */
} Grouping;

/* Finds rows by the values of some variables. */
typedef struct RowIndex RowIndex;

/* What a Builder makes of equal rows. */
typedef enum Repeats
{
	REPEATS_NONE,	/* there are none */
	REPEATS_MERGED, /* one is kept, and any amounts are added up */
	REPEATS_COUNTED /* the same, and the table gets amounts if it needs them */
} Repeats;

/* Collects rows. */
typedef struct Builder
{
	Table *table;
	int capacity;
	Repeats repeats;
	int nmerged; /* the rows that the last merge left */
} Builder;

static inline int *
table_column(const Table *table, int var)
{
	int position = varset_position(table->vars, var);

	Assert(position >= 0);
	return table->columns[position];
}

static inline Amount
table_amount(const Table *table, int row)
{
	return table->amounts != NULL ? table->amounts[row] : amount_of(1);
}

/* table.c */
extern Table *table_create(const List *vars, int nrows);
extern Table *table_singleton(int var, int code);
extern Table *table_share(const Table *table, const List *vars,
						  Amount *amounts);
extern Table *table_copy(const Table *table);
extern Table *table_gather(const Table *table, const List *vars,
						   const int *rows, int nrows);
extern Table *table_keep(const Table *table, int *verdicts);
extern Table *table_bind(const Table *table, int var, int *codes);
extern Table *table_of_groups(const Table *table, const List *vars,
							  const Grouping *grouping);
extern Table *table_project(const Table *table, const List *vars);
extern Table *table_aggregate(const Table *table, const List *vars);
extern Table *table_semijoin(const Table *table, const Table *other);
extern Table *table_without_nulls(const Table *table, const List *vars);

/* index.c */
extern void column_range(const int *column, int nrows, int *low, int *span);
extern RowIndex *row_index_create(const Table *table, const List *vars);
extern int *row_index_lookup(const RowIndex *index, const Table *probe);
extern int *table_lookup(const Table *probe, const Table *target,
						 const List *vars);
extern bool table_has_repeats(const Table *table);
extern Grouping table_group(const Table *table, const List *vars);
extern void grouping_free(Grouping *grouping);

/* builder.c */
extern Builder builder_start(const List *vars, bool with_amounts,
							 Repeats repeats);
extern void builder_expect(Builder *builder, double nrows);
extern void builder_make_room(Builder *builder);
extern Table *builder_finish(Builder *builder);

static inline void
builder_append(Builder *builder, const int *codes, Amount amount)
{
	Table *table = builder->table;

	if (unlikely(table->nrows == builder->capacity))
		builder_make_room(builder);
	for (int c = 0; c < list_length(table->vars); c++)
		table->columns[c][table->nrows] = codes[c];
	if (table->amounts != NULL)
		table->amounts[table->nrows] = amount;
	table->nrows++;
}

#endif
