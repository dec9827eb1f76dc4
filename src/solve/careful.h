/*
 * careful.h
 *	  Branch and bound for numbers that GLPK's own cannot be trusted with.
 */
#ifndef LPCQ_CAREFUL_H
#define LPCQ_CAREFUL_H

#include "solve/optimize.h"

extern bool careful_is_needed(const Lp *lp);
extern Outcome careful_branch(const Lp *lp, Attempt *attempt, Search *search,
							  double *x);

#endif
