/*
 * split.h
 *	  The simplex method for an LP that has very long rows and columns.
 */
#ifndef LPCQ_SPLIT_H
#define LPCQ_SPLIT_H

#include "solve/simplex.h"

extern Outcome split_solve(const Lp *lp, Algorithm algorithm, Basis *basis,
						   LpPoint *point, Effort *effort);

#endif
