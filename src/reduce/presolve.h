/*
 * presolve.h
 *	  Shrinking an LP, and mapping a point of what is left back.
 *
 * The reductions keep some optimum, if there is one.  They delete rows and
 * columns and change bounds and costs, but never change a coefficient.
 */
#ifndef LPCQ_PRESOLVE_H
#define LPCQ_PRESOLVE_H

#include "model/lp.h"

typedef struct Presolver Presolver;

extern Presolver *presolve_create(const Lp *lp, bool whole);
extern bool presolve_reduce(Presolver *presolver, double *offset, double *y);
extern void presolve_restore(const Presolver *presolver, LpPoint *point);

#endif
