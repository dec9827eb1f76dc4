/*
 * index.c
 *	  Finds and groups the rows of a table by the values of some variables.
 *
 * Codes are dense, so a row's codes can often be its place in an array.  If
 * not, they are hashed into the same array.  A slot is only a row's number, a
 * third of what simplehash would take, and the array never has to grow.  The
 * bits that the number leaves over hold more of the hash, so that a collision
 * seldom costs a look at the row.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "table/table.h"
#include "util/budget.h"

/* An array without hashing may have so many slots for each row. */
#define DIRECT_SLOTS_PER_ROW 6

/* Places are computed a column at a time, for so many rows. */
#define BATCH 256

#define OUT_OF_RANGE PG_UINT64_MAX

struct RowIndex
{
	const List *vars;
	int ncolumns;
	const int **columns;
	int *low; /* by column: its least code, and how far they reach */
	int *span;
	bool hashed;
	uint64 nslots;	 /* if hashed, a power of 2 */
	uint32 *slots;	 /* the first row with those values, plus 1; or 0 */
	uint32 row_bits; /* the part of a slot that holds that */
};

void
column_range(const int *column, int nrows, int *low, int *span)
{
	int least = nrows > 0 ? column[0] : 0;
	int most = least;

	budget_poll();
	for (int row = 0; row < nrows; row++)
	{
		least = Min(least, column[row]);
		most = Max(most, column[row]);
	}
	*low = least;
	*span = most - least + 1;
}

static const int **
find_columns(const Table *table, const List *vars)
{
	const int **columns = alloc_array(const int *, list_length(vars));

	for (int c = 0; c < list_length(vars); c++)
		columns[c] = table_column(table, list_nth_int(vars, c));
	return columns;
}

static RowIndex *
create_empty(const Table *table, const List *vars, int nprobes)
{
	RowIndex *index = alloc0_array(RowIndex, 1);
	double combinations = 1;

	index->vars = vars;
	index->ncolumns = list_length(vars);
	index->columns = find_columns(table, vars);
	index->low = alloc_array(int, index->ncolumns);
	index->span = alloc_array(int, index->ncolumns);
	for (int c = 0; c < index->ncolumns; c++)
	{
		column_range(index->columns[c], table->nrows, &index->low[c],
					 &index->span[c]);
		combinations *= index->span[c];
	}
	index->hashed = combinations >
					(double) DIRECT_SLOTS_PER_ROW * table->nrows + nprobes +
						BATCH;
	index->nslots = index->hashed ?
						pg_nextpower2_64((uint64) table->nrows * 2 + 1) :
						(uint64) combinations;
	index->slots = alloc0_array(uint32, (int64) index->nslots);
	index->row_bits = index->hashed ? pg_nextpower2_32(table->nrows + 1) - 1 :
									  PG_UINT32_MAX;
	return index;
}

static void
index_free(RowIndex *index)
{
	pfree(index->columns);
	pfree(index->low);
	pfree(index->span);
	pfree(index->slots);
	pfree(index);
}

/* Where the search for each of some rows starts. */
static void
find_places(const RowIndex *index, const int **columns, int start, int count,
			uint64 *places)
{
	budget_poll();
	memset(places, 0, count * sizeof(uint64));
	for (int c = 0; c < index->ncolumns; c++)
	{
		const int *codes = columns[c] + start;
		uint32 low = index->low[c];
		uint32 span = index->span[c];

		if (index->hashed)
			for (int i = 0; i < count; i++)
			{
				uint64 mixed = (places[i] + codes[i]) *
							   UINT64CONST(0x9E3779B97F4A7C15);

				places[i] = mixed ^ (mixed >> 32);
			}
		else
			for (int i = 0; i < count; i++)
			{
				uint32 offset = codes[i] - low;

				places[i] = offset < span && places[i] != OUT_OF_RANGE ?
								places[i] * span + offset :
								OUT_OF_RANGE;
			}
	}
	for (int i = 0; index->hashed && i < count; i++)
		__builtin_prefetch(&index->slots[places[i] & (index->nslots - 1)]);
}

static inline bool
rows_agree(const RowIndex *index, int own_row, const int **columns, int row)
{
	for (int c = 0; c < index->ncolumns; c++)
		if (index->columns[c][own_row] != columns[c][row])
			return false;
	return true;
}

static inline uint32
tag_of(const RowIndex *index, uint64 place)
{
	return (uint32) (place >> 32) & ~index->row_bits;
}

static inline int
row_in(const RowIndex *index, uint32 slot)
{
	return (int) (slot & index->row_bits) - 1;
}

/* The slot that has the row's values, or else the empty one where they go. */
static inline uint32 *
find_slot(const RowIndex *index, uint64 place, const int **columns, int row)
{
	uint32 tag = tag_of(index, place);

	if (!index->hashed)
		return &index->slots[place];
	for (;; place++)
	{
		uint32 *slot = &index->slots[place & (index->nslots - 1)];

		if (*slot == 0 ||
			((*slot & ~index->row_bits) == tag &&
			 rows_agree(index, row_in(index, *slot), columns, row)))
			return slot;
	}
}

/* Counts the repeats.  If first is given, it gets each row's first equal. */
static int
insert_batch(RowIndex *index, int start, int count, int *first)
{
	uint64 places[BATCH];
	int nrepeats = 0;

	find_places(index, index->columns, start, count, places);
	for (int i = 0; i < count; i++)
	{
		uint32 *slot = find_slot(index, places[i], index->columns, start + i);

		if (*slot == 0)
			*slot = tag_of(index, places[i]) | (start + i + 1);
		else
			nrepeats++;
		if (first != NULL)
			first[start + i] = row_in(index, *slot);
	}
	return nrepeats;
}

static void
insert_rows(RowIndex *index, int nrows, int *first)
{
	for (int start = 0; start < nrows; start += BATCH)
		insert_batch(index, start, Min(BATCH, nrows - start), first);
}

/* The table and the list must outlive the index. */
RowIndex *
row_index_create(const Table *table, const List *vars)
{
	RowIndex *index = create_empty(table, vars, 0);

	insert_rows(index, table->nrows, NULL);
	return index;
}

/* For each row of the probe, the first indexed row that agrees, or NO_ROW. */
int *
row_index_lookup(const RowIndex *index, const Table *probe)
{
	const int **columns = find_columns(probe, index->vars);
	int *found = alloc_array(int, probe->nrows);
	uint64 places[BATCH];

	for (int start = 0; start < probe->nrows; start += BATCH)
	{
		int count = Min(BATCH, probe->nrows - start);

		find_places(index, columns, start, count, places);
		for (int i = 0; i < count; i++)
			found[start + i] =
				!index->hashed && places[i] == OUT_OF_RANGE ?
					NO_ROW :
					row_in(index,
						   *find_slot(index, places[i], columns, start + i));
	}
	pfree(columns);
	return found;
}

/* The same, without keeping an index. */
int *
table_lookup(const Table *probe, const Table *target, const List *vars)
{
	RowIndex *index = create_empty(target, vars, probe->nrows);
	int *found;

	insert_rows(index, target->nrows, NULL);
	found = row_index_lookup(index, probe);
	index_free(index);
	return found;
}

/* Cheaper than grouping, and done at the first repeat. */
bool
table_has_repeats(const Table *table)
{
	RowIndex *index = create_empty(table, table->vars, 0);
	int nrepeats = 0;

	for (int start = 0; start < table->nrows && nrepeats == 0; start += BATCH)
		nrepeats = insert_batch(index, start, Min(BATCH, table->nrows - start),
								NULL);
	index_free(index);
	return nrepeats > 0;
}

/* The rows need not be distinct. */
Grouping
table_group(const Table *table, const List *vars)
{
	RowIndex *index = create_empty(table, vars, 0);
	Grouping grouping = {.group = alloc_array(int, table->nrows)};
	int *group = grouping.group;

	insert_rows(index, table->nrows, group);
	index_free(index);
	for (int row = 0; row < table->nrows; row++)
		grouping.ngroups += group[row] == row;
	grouping.first = alloc_array(int, grouping.ngroups);
	for (int row = 0, next = 0; row < table->nrows; row++)
	{
		budget_poll_at(row);
		if (group[row] == row)
		{
			grouping.first[next] = row;
			group[row] = next++;
		}
		else
			group[row] = group[group[row]];
	}
	return grouping;
}

void
grouping_free(Grouping *grouping)
{
	pfree(grouping->group);
	pfree(grouping->first);
}
