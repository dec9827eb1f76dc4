/*
 * select.h
 *	  An instance cut down to some constraints, to test them for conflict.
 */
#ifndef LPCQ_SELECT_H
#define LPCQ_SELECT_H

#include "model/instance.h"

extern Instance *select_constraints(const Instance *whole, const int *rows,
									int count);

#endif
