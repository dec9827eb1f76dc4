/*
 * trend.h
 *	  Whether a condition holds for all values of a variable beyond some point.
 */
#ifndef LPCQ_TREND_H
#define LPCQ_TREND_H

#include "bind/program.h"
#include "table/join.h"

/* Beyond in the default order of the variable's type, under its collation. */
extern Trend trend_of_condition(const Program *program, const Scalar *condition,
								int var);

#endif
