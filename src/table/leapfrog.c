/*
 * leapfrog.c
 *	  A worst-case optimal join.
 *
 * Variables are bound one at a time, each to the values on which all its tables
 * agree.  An intersection costs about as much as its smallest side, so the work
 * stays within the bound that the fractional width gives; that of a series of
 * binary joins does not.
 *
 * A variable that is compared with earlier ones, as in low <= v, has its codes
 * sorted by value.  Those that pass are then found by binary search.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "table/ranking.h"
#include "table/sequence.h"
#include "util/budget.h"

/* A table sorted by the variables in order, and the rows now in question. */
typedef struct Trie
{
	const Table *table;
	int *rows; /* the table's row at each place */
	int start;
	int end;
} Trie;

/* One column of a trie. */
typedef struct Cursor
{
	Trie *trie;
	int *codes;
	int at;
	int limit; /* where the search ends */
	int start; /* the trie's rows before this variable was bound */
	int end;
} Cursor;

typedef struct Check
{
	Predicate *predicate;
	int *levels; /* of its variables */
	int *codes;
	Trend trend; /* in the variable that completes it */
} Check;

typedef struct Level
{
	int ncursors;
	Cursor *cursors;
	List *
		checks; /* those that this variable completes, and that have no trend */
	List *bounds;	  /* those that have one */
	Ranking *ranking; /* with bounds, cursors hold ranks and not codes */
} Level;

typedef struct Leapfrog
{
	List *order;
	Level *levels;
	int *binding; /* by level */
	int ntries;
	Trie *tries;

	bool counting;
	int noutputs;
	int *output_levels;
	int *output;
	int witness_level; /* from here on, one result is as good as many */
	Builder builder;
	uint32 steps;
} Leapfrog;

/* A stable counting sort of the rows by one column. */
static int *
sort_by_column(int *rows, int nrows, const int *column)
{
	int *sorted = alloc_array(int, nrows);
	int *next;
	int low;
	int span;

	column_range(column, nrows, &low, &span);
	next = alloc0_array(int, (int64) span + 1);
	for (int row = 0; row < nrows; row++)
	{
		budget_poll_at(row);
		next[column[row] - low + 1]++;
	}
	for (int code = 0; code < span; code++)
		next[code + 1] += next[code];
	for (int i = 0; i < nrows; i++)
	{
		budget_poll_at(i);
		sorted[next[column[rows[i]] - low]++] = rows[i];
	}
	pfree(next);
	pfree(rows);
	return sorted;
}

static void
build_trie(Leapfrog *state, Trie *trie, const Table *table)
{
	List *vars = list_intersection_int(state->order, table->vars);
	const Table *sorted;

	for (int depth = 0; depth < list_length(state->order); depth++)
		if (state->levels[depth].ranking != NULL &&
			list_member_int(vars, list_nth_int(state->order, depth)))
			table = ranking_apply(state->levels[depth].ranking, table);
	*trie = (Trie){table, alloc_array(int, table->nrows), 0, table->nrows};
	for (int row = 0; row < table->nrows; row++)
	{
		budget_poll_at(row);
		trie->rows[row] = row;
	}
	for (int c = list_length(vars) - 1; c >= 0; c--)
		trie->rows = sort_by_column(trie->rows, table->nrows,
									table_column(table, list_nth_int(vars, c)));
	sorted = table_gather(table, vars, trie->rows, table->nrows);
	for (int c = 0; c < list_length(vars); c++)
	{
		Level *level =
			&state
				 ->levels[varset_position(state->order, list_nth_int(vars, c))];

		level->cursors = resize_array(level->cursors, Cursor,
									  level->ncursors + 1);
		level->cursors[level->ncursors++] =
			(Cursor){.trie = trie, .codes = sorted->columns[c]};
	}
}

/* The level of each variable; returns the deepest, or -1. */
static int
find_levels(const Leapfrog *state, const List *vars, int **levels)
{
	int deepest = -1;

	*levels = alloc_array(int, list_length(vars));
	for (int i = 0; i < list_length(vars); i++)
	{
		(*levels)[i] = varset_position(state->order, list_nth_int(vars, i));
		deepest = Max(deepest, (*levels)[i]);
	}
	return deepest;
}

static void
add_check(Leapfrog *state, const List *tables, Predicate *predicate)
{
	Check *check = palloc(sizeof(Check));
	int deepest = find_levels(state, predicate->vars, &check->levels);
	Level *level = &state->levels[Max(deepest, 0)];
	int var = list_nth_int(state->order, Max(deepest, 0));

	check->predicate = predicate;
	check->codes = alloc_array(int, list_length(predicate->vars));
	check->trend = predicate_trend(predicate, var);
	if (check->trend == TREND_NONE)
	{
		level->checks = lappend(level->checks, check);
		return;
	}
	level->bounds = lappend(level->bounds, check);
	if (level->ranking == NULL)
		level->ranking = ranking_create(tables, var, predicate);
}

static inline bool
passes(const Leapfrog *state, const Check *check)
{
	for (int i = 0; i < list_length(check->predicate->vars); i++)
		check->codes[i] = state->binding[check->levels[i]];
	return check->predicate->holds(check->predicate, check->codes);
}

static bool
passes_checks(const Leapfrog *state, const Level *level)
{
	for (int c = 0; c < list_length(level->checks); c++)
		if (!passes(state, list_nth(level->checks, c)))
			return false;
	return true;
}

/* The first place from at on whose code is at least the given one, or end. */
static inline int
gallop(const int *codes, int at, int end, int code)
{
	int step = 1;

	if (at == end || codes[at] >= code)
		return at;
	for (; step < end - at && codes[at + step] < code; step *= 2)
		at += step;
	for (step /= 2; step > 0; step /= 2)
		if (step < end - at && codes[at + step] < code)
			at += step;
	return at + 1;
}

/* Narrows the first cursor to the ranks that are within the level's bounds. */
static void
apply_bounds(Leapfrog *state, int depth)
{
	const Level *level = &state->levels[depth];
	Cursor *cursor = &level->cursors[0];
	ListCell *cell;

	cursor->at = gallop(cursor->codes, cursor->at, cursor->limit,
						NULL_CODE + 1);
	foreach(cell, level->bounds)
	{
		const Check *bound = lfirst(cell);
		bool rising = bound->trend == TREND_RISING;
		int low = cursor->at;
		int high = cursor->limit;

		while (low < high)
		{
			int middle = low + (high - low) / 2;

			state->binding[depth] = level->ranking->code[cursor->codes[middle]];
			if (passes(state, bound) == rising)
				high = middle;
			else
				low = middle + 1;
		}
		*(rising ? &cursor->at : &cursor->limit) = low;
	}
}

/* Moves the cursors to their next common code, and the tries to its rows. */
static inline bool
next_common_code(Leapfrog *state, const Level *level, int *result)
{
	int code = 0;

	for (int i = 0, agreeing = 0; agreeing < level->ncursors;
		 i = i + 1 < level->ncursors ? i + 1 : 0)
	{
		Cursor *cursor = &level->cursors[i];

		budget_poll_at(++state->steps);
		cursor->at = gallop(cursor->codes, cursor->at, cursor->limit, code);
		if (cursor->at == cursor->limit)
			return false;
		agreeing = cursor->codes[cursor->at] == code ? agreeing + 1 : 1;
		code = cursor->codes[cursor->at];
	}
	for (int i = 0; i < level->ncursors; i++)
	{
		Cursor *cursor = &level->cursors[i];

		cursor->trie->start = cursor->at;
		cursor->at = gallop(cursor->codes, cursor->at + 1, cursor->limit,
							code + 1);
		cursor->trie->end = cursor->at;
	}
	*result = level->ranking != NULL ? level->ranking->code[code] : code;
	return true;
}

static inline void
emit(Leapfrog *state)
{
	Amount product = amount_of(1);

	for (int t = 0; state->counting && t < state->ntries; t++)
	{
		const Trie *trie = &state->tries[t];

		if (trie->table->amounts != NULL)
			product = amount_distribute(
				product, trie->table->amounts[trie->rows[trie->start]]);
	}
	for (int i = 0; i < state->noutputs; i++)
		state->output[i] = state->binding[state->output_levels[i]];
	builder_append(&state->builder, state->output, product);
}

/* Tells whether the binding so far is part of any result. */
static bool
descend(Leapfrog *state, int depth)
{
	const Level *level = &state->levels[depth];
	bool is_last = depth + 1 == list_length(state->order);
	bool found = false;

	check_stack_depth();
	for (int i = 0; i < level->ncursors; i++)
	{
		Cursor *cursor = &level->cursors[i];

		cursor->at = cursor->start = cursor->trie->start;
		cursor->limit = cursor->end = cursor->trie->end;
	}
	if (level->bounds != NIL)
		apply_bounds(state, depth);
	while (!(found && depth >= state->witness_level) &&
		   next_common_code(state, level, &state->binding[depth]))
	{
		if (!passes_checks(state, level))
			continue;
		if (is_last)
			emit(state);
		found |= is_last || descend(state, depth + 1);
	}
	for (int i = 0; i < level->ncursors; i++)
	{
		level->cursors[i].trie->start = level->cursors[i].start;
		level->cursors[i].trie->end = level->cursors[i].end;
	}
	return found;
}

/* As multiway_join(), for a join that has a variable. */
Table *
leapfrog_join(const TableJoin *join, const List *vars, bool counting)
{
	Leapfrog state = {.order = sequence_variables(join, vars),
					  .ntries = list_length(join->tables),
					  .counting = counting,
					  .noutputs = list_length(vars)};
	int nlevels = list_length(state.order);
	int last_output = find_levels(&state, vars, &state.output_levels);
	bool any_empty = false;
	MemoryContext scratch;
	MemoryContext outer;
	ListCell *cell;

	state.witness_level = counting ? nlevels : last_output + 1;
	state.builder = builder_start(
		vars, counting,
		state.witness_level > state.noutputs ? REPEATS_MERGED : REPEATS_NONE);
	scratch = AllocSetContextCreate(CurrentMemoryContext, "lpcq tries",
									ALLOCSET_DEFAULT_SIZES);
	outer = MemoryContextSwitchTo(scratch);
	state.levels = alloc0_array(Level, nlevels);
	state.binding = alloc0_array(int, nlevels);
	state.output = alloc_array(int, state.noutputs);
	state.tries = alloc_array(Trie, state.ntries);
	foreach(cell, join->predicates)
		add_check(&state, join->tables, lfirst(cell));
	foreach(cell, join->tables)
	{
		build_trie(&state, &state.tries[foreach_current_index(cell)],
				   lfirst(cell));
		any_empty |= ((Table *) lfirst(cell))->nrows == 0;
	}

	if (!any_empty)
		descend(&state, 0);
	MemoryContextSwitchTo(outer);
	MemoryContextDelete(scratch);
	return builder_finish(&state.builder);
}
