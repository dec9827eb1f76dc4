/*
 * spelling.h
 *	  Hints for misspelt names.
 */
#ifndef LPCQ_SPELLING_H
#define LPCQ_SPELLING_H

#include "nodes/pg_list.h"

/* Candidates are plain C strings. */
extern const char *spelling_closest(const char *name, List *candidates);
extern int spelling_errhint(const char *name, List *candidates,
							const char *otherwise);
extern char *spelling_join(List *names);

#endif
