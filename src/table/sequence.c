/*
 * sequence.c
 *	  Chooses the order in which a join binds its variables.
 *
 * Any order keeps the join worst-case optimal, so a greedy choice will do.
 */
#include "postgres.h"

#include "table/sequence.h"
#include "util/budget.h"

/* What speaks for taking a variable next, each far above the one before. */
#define WORTH_OF_OUTPUT 0.5
#define WORTH_OF_TABLE 1
#define WORTH_OF_TEST 1e3
#define WORTH_OF_JOIN 1e6 /* a table in which it meets a bound variable */

typedef struct Sequencer
{
	const TableJoin *join;
	const List *outputs;
	List *bound;
	List *rest;
	int *waits; /* by place in rest; see count_waits() */
} Sequencer;

/* The binary searches that the variable would miss by coming now, or 0. */
static int
count_waits(const Sequencer *self, int var)
{
	int ntrends = 0;
	bool early = false;
	ListCell *cell;

	foreach(cell, self->join->predicates)
	{
		const Predicate *predicate = lfirst(cell);

		if (predicate_trend(predicate, var) == TREND_NONE)
			continue;
		ntrends++;
		early |= varset_count_common(predicate->vars, self->bound) + 1 <
				 list_length(predicate->vars);
	}
	return early ? ntrends : 0;
}

static int
count_tests(const Sequencer *self, int var)
{
	int count = 0;
	ListCell *cell;

	foreach(cell, self->join->predicates)
	{
		const List *vars = ((Predicate *) lfirst(cell))->vars;

		count += list_member_int(vars, var) &&
				 varset_overlap(vars, self->bound);
	}
	return count;
}

static int
longest_wait(const Sequencer *self, const List *vars)
{
	int longest = 0;

	for (int i = 0; i < list_length(self->rest); i++)
		if (self->waits[i] > longest &&
			list_member_int(vars, list_nth_int(self->rest, i)))
			longest = self->waits[i];
	return longest;
}

/*
 * Of a table with a variable that waits, the others wait a little longer: they
 * would cut up the sorted rows that it is to be searched in.
 */
static double
score(const Sequencer *self, int place)
{
	int var = list_nth_int(self->rest, place);
	double worth = list_member_int(self->outputs, var) ? WORTH_OF_OUTPUT : 0;
	int held = 0;
	ListCell *cell;

	foreach(cell, self->join->tables)
	{
		const List *vars = ((Table *) lfirst(cell))->vars;

		if (!list_member_int(vars, var))
			continue;
		worth += varset_overlap(vars, self->bound) ? WORTH_OF_JOIN :
													 WORTH_OF_TABLE;
		held = Max(held, longest_wait(self, vars));
	}
	if (self->waits[place] > 0)
		return worth - WORTH_OF_TEST * self->waits[place];
	if (held > 0)
		return worth - WORTH_OF_TEST * (held + 0.5);
	return worth + WORTH_OF_TEST * count_tests(self, var);
}

static int
choose_next(const Sequencer *self)
{
	double best_score = -INFINITY;
	int best = 0;

	for (int i = 0; i < list_length(self->rest); i++)
	{
		budget_poll();
		self->waits[i] = count_waits(self, list_nth_int(self->rest, i));
	}
	for (int i = 0; i < list_length(self->rest); i++)
	{
		double own = score(self, i);

		budget_poll();
		if (own > best_score)
		{
			best_score = own;
			best = i;
		}
	}
	return best;
}

List *
sequence_variables(const TableJoin *join, const List *outputs)
{
	Sequencer self = {join, outputs};
	ListCell *cell;

	foreach(cell, join->tables)
		self.rest = list_concat_unique_int(self.rest,
										   ((Table *) lfirst(cell))->vars);
	self.waits = alloc_array(int, list_length(self.rest));
	while (self.rest != NIL)
	{
		int next = choose_next(&self);

		self.bound = lappend_int(self.bound, list_nth_int(self.rest, next));
		self.rest = list_delete_nth_cell(self.rest, next);
	}
	return self.bound;
}
