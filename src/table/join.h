/*
 * join.h
 *	  A natural join that is kept as its tables, and never listed.
 */
#ifndef LPCQ_JOIN_H
#define LPCQ_JOIN_H

#include "table/table.h"

/* A test of the codes of some variables, given in their order. */
typedef struct Predicate
{
	List *vars;
	bool (*holds)(struct Predicate *self, const int *codes);
} Predicate;

/* Every variable of a predicate is in some table. */
typedef struct Join
{
	List *tables;
	List *predicates;
	bool consistent; /* every row of every table is known to be in a result */
} Join;

/* join.c */
extern Join *join_copy(const Join *join);
extern void join_add(Join *join, Table *table);
extern void join_add_function(Join *join, Table *function, const List *inputs);
extern Table *join_find_table(const Join *join, const List *vars);
extern void join_reduce(Join *join);
extern List *tables_reduce(const List *tables);

/* eliminate.c */
extern Table *join_project(const Join *join, const List *vars);
extern Table *join_aggregate(const Join *join, const List *vars,
							 const List *existential);
extern double join_count(const Join *join, const List *existential);

/* multiway.c */
extern Table *table_filter(const Table *table, Predicate *predicate);
extern Table *multiway_join(const Join *join, const List *vars, bool counting);

/* leapfrog.c */
extern Table *leapfrog_join(const Join *join, const List *vars, bool counting);

#endif
