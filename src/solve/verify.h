/*
 * verify.h
 *	  Checking a verdict against the instance itself.
 *
 * These checks know nothing of LPs, reductions or GLPK.  They speak of the
 * natural program, with an unknown for every answer, and never list the
 * answers. Objectives and duals are those of a minimum: negated if the instance
 * maximizes, and without its constant.
 */
#ifndef LPCQ_VERIFY_H
#define LPCQ_VERIFY_H

#include "model/matrix.h"
#include "model/solution.h"

extern Sum *verify_totals(const Instance *instance, const Answers *answers);
extern Sum verify_objective(const Instance *instance, const Sum *totals);
extern bool verify_feasible(const Instance *instance, const Answers *answers,
							const Sum *totals);
extern bool verify_bound(const Instance *instance, const double *duals,
						 Sum *bound);
extern bool verify_meet(Sum objective, Sum bound);
extern bool verify_conflict(const Instance *instance,
							const double *multipliers);
extern bool verify_ray(const Instance *instance, const Answers *answers);

#endif
