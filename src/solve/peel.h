/*
 * peel.h
 *	  From weights of tuples to weights of a few answers.
 */
#ifndef LPCQ_PEEL_H
#define LPCQ_PEEL_H

#include "model/solution.h"

extern Answers *peel_answers(const Instance *instance, const double *x);

#endif
