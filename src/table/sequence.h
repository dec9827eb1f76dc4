/*
 * sequence.h
 *	  Chooses the order in which a join binds its variables.
 */
#ifndef LPCQ_SEQUENCE_H
#define LPCQ_SEQUENCE_H

#include "table/join.h"

extern List *sequence_variables(const TableJoin *join, const List *outputs);

#endif
