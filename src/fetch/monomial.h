/*
 * monomial.h
 *	  An expression multiplied out, so that each factor needs few variables.
 */
#ifndef LPCQ_MONOMIAL_H
#define LPCQ_MONOMIAL_H

#include "bind/program.h"
#include "table/join.h"

typedef struct Monomial
{
	bool negative;
	List *factors; /* Numbers that hold no weight */
	List *divisors;
	const Number *weighted; /* one more factor, or NULL */
} Monomial;

extern Monomial *monomial_of(const Number *number);
extern bool monomial_is_atomic(const Number *number, const TableJoin *join);
extern List *monomial_expand(const Number *number, const TableJoin *join);

#endif
