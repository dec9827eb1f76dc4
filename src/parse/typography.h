/*
 * typography.h
 *	  Characters that come with text pasted from a document.
 */
#ifndef LPCQ_TYPOGRAPHY_H
#define LPCQ_TYPOGRAPHY_H

#include "mb/pg_wchar.h"

/* A range of code points that either stand for some ASCII or are refused. */
typedef struct Glyph
{
	pg_wchar first;
	pg_wchar last;
	const char *ascii; /* " " for white space; NULL if refused */
	const char *name;  /* if refused */
	const char *hint;
} Glyph;

extern const Glyph *typography_lookup(const char *text, int *length,
									  pg_wchar *code);

#endif
