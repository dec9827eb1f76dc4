/*
 * branch.h
 *	  From the optimum of a relaxation to that in whole numbers.
 */
#ifndef LPCQ_BRANCH_H
#define LPCQ_BRANCH_H

#include "solve/optimize.h"
#include "solve/vertex.h"

extern Outcome branch_from(Vertex *vertex, Attempt *attempt, Search *search);

#endif
