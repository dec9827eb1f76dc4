/*
 * lp.h
 *	  An explicit linear program, and the factorized one of an instance.
 */
#ifndef LPCQ_LP_H
#define LPCQ_LP_H

#include "model/instance.h"

/*
 * Minimize cost * x.  Bounds may be infinite.  No row is twice in a column, and
 * no coefficient is zero.
 */
typedef struct Lp
{
	int nrows;
	double *row_lower;
	double *row_upper;

	Matrix columns; /* indexes are rows */
	double *cost;
	double *lower;
	double *upper;
	bool *integer; /* NULL if no column is */
} Lp;

/*
 * The factorized LP has a column for each tuple, tree by tree and bag by bag,
 * and then one for each total that so many rows use that writing it out in each
 * would cost more.
 *
 * Its rows are those of the instance; then an equation for each link value, in
 * the same order of trees and bags; then one for each total that has a column.
 * The costs of a maximum are negated, and the constant is left out.
 */
typedef struct FactorizedLp
{
	Lp lp;
	int ntotal_columns;
	int *column_total; /* which total each of those last columns is */
} FactorizedLp;

extern FactorizedLp *lp_factorize(const Instance *instance);
extern void lp_factorized_size(const Instance *instance, int64 *nrows,
							   int64 *ncolumns);

#endif
