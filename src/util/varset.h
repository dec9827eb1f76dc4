/*
 * varset.h
 *	  Sets of variables.
 *
 * A variable is a number, and a set is an integer List without repeats.  A
 * program may have many thousands of variables while each set has a few, and
 * the order within a set often matters, so Bitmapset does not fit.
 */
#ifndef LPCQ_VARSET_H
#define LPCQ_VARSET_H

#include "nodes/pg_list.h"

/* The place of the variable in the set, or -1. */
static inline int
varset_position(const List *set, int var)
{
	for (int i = 0; i < list_length(set); i++)
		if (list_nth_int(set, i) == var)
			return i;
	return -1;
}

static inline int
varset_count_common(const List *a, const List *b)
{
	int count = 0;

	for (int i = 0; i < list_length(a); i++)
		count += list_member_int(b, list_nth_int(a, i));
	return count;
}

static inline bool
varset_overlap(const List *a, const List *b)
{
	return varset_count_common(a, b) > 0;
}

static inline bool
varset_is_subset(const List *part, const List *whole)
{
	for (int i = 0; i < list_length(part); i++)
		if (!list_member_int(whole, list_nth_int(part, i)))
			return false;
	return true;
}

/* The place of the first of the sets that holds all of the part, or -1. */
static inline int
varset_find_superset(const List *sets, const List *part)
{
	for (int i = 0; i < list_length(sets); i++)
		if (varset_is_subset(part, list_nth(sets, i)))
			return i;
	return -1;
}

#endif
