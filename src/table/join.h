/*
 * join.h
 *	  A natural join that is kept as its tables, and never listed.
 */
#ifndef LPCQ_JOIN_H
#define LPCQ_JOIN_H

#include "table/table.h"

/* How a test goes as one variable's value grows.  With a trend, NULL fails. */
typedef enum Trend
{
	TREND_FALLING = -1, /* it holds up to some point, and not beyond */
	TREND_NONE = 0,
	TREND_RISING = 1
} Trend;

/* A test of the codes of some variables, given in their order. */
typedef struct Predicate
{
	List *vars;
	bool (*holds)(struct Predicate *self, const int *codes);

	/* By place in vars.  Where there is a trend, values can be compared. */
	Trend *trends;
	int (*compare)(struct Predicate *self, int place, int code, int other);
} Predicate;

static inline Trend
predicate_trend(const Predicate *predicate, int var)
{
	int place = varset_position(predicate->vars, var);

	return place >= 0 ? predicate->trends[place] : TREND_NONE;
}

/* Every variable of a predicate is in some table. */
typedef struct TableJoin
{
	List *tables;
	List *predicates;
	bool consistent; /* every row of every table is known to be in a result */
} TableJoin;

/* join.c */
extern TableJoin *join_copy(const TableJoin *join);
extern void join_add(TableJoin *join, Table *table);
extern void join_add_function(TableJoin *join, Table *function,
							  const List *inputs);
extern Table *join_find_table(const TableJoin *join, const List *vars);
extern void join_reduce(TableJoin *join);
extern List *tables_reduce(const List *tables);

/* eliminate.c */
extern Table *join_project(const TableJoin *join, const List *vars);
extern Table *join_aggregate(const TableJoin *join, const List *vars,
							 const List *existential);
extern double join_count(const TableJoin *join, const List *existential);

/* multiway.c */
extern Table *table_filter(const Table *table, Predicate *predicate);
extern Table *multiway_join(const TableJoin *join, const List *vars,
							bool counting);

/* leapfrog.c */
extern Table *leapfrog_join(const TableJoin *join, const List *vars,
							bool counting);

#endif
