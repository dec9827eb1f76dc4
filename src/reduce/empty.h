/*
 * empty.h
 *	  Leaving out the constraints of an instance that have no weight in them.
 *
 * A forall over a large table may give mostly such rows.
 */
#ifndef LPCQ_EMPTY_H
#define LPCQ_EMPTY_H

#include "model/instance.h"

extern double *empty_rows_conflict(const Instance *instance);
extern Instance empty_rows_drop(const Instance *instance);
extern double *empty_rows_restore(const Instance *instance, double *duals);

#endif
