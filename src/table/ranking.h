/*
 * ranking.h
 *	  Codes renumbered in the order of their values, for a binary search.
 */
#ifndef LPCQ_RANKING_H
#define LPCQ_RANKING_H

#include "table/join.h"

/* NULL's rank is NULL_CODE, below every other. */
typedef struct Ranking
{
	int var;
	int *rank; /* by code */
	int *code; /* by rank */
} Ranking;

extern Ranking *ranking_create(const List *tables, int var, Predicate *judge);
extern const Table *ranking_apply(const Ranking *ranking, const Table *table);

#endif
