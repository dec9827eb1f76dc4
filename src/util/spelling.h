/*
 * spelling.h
 *	  Lists of names, and hints for misspelt ones.
 */
#ifndef LPCQ_SPELLING_H
#define LPCQ_SPELLING_H

#include "nodes/pg_list.h"

/* Names are plain C strings. */
extern int spelling_position(const List *names, const char *name);
extern List *spelling_except(const List *names, const List *excluded);
extern const char *spelling_closest(const char *name, List *candidates);
extern int spelling_errhint(const char *name, List *candidates,
							const char *otherwise);
extern char *spelling_join(List *names);

#endif
