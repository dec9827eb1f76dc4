/*
 * weighting.h
 *	  From a solution to the weights of a query's answers (the paper's 6.2).
 *
 * A weighting is a Table over the query's head, whose amounts are the weights.
 * It has just the answers whose weight is not zero.
 */
#ifndef LPCQ_WEIGHTING_H
#define LPCQ_WEIGHTING_H

#include "fetch/closure.h"
#include "model/solution.h"

extern Table *weighting_sparse(const QueryTree *tree, const Solution *solution);
extern Table *weighting_canonical(const QueryTree *tree,
								  const Solution *solution);
extern double weighting_total(const QueryTree *tree, const Solution *solution,
							  const Table *partial);

#endif
