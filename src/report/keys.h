/*
 * keys.h
 *	  Answers and the keys of constraints, to and from JSON objects.
 */
#ifndef LPCQ_KEYS_H
#define LPCQ_KEYS_H

#include "fmgr.h"

#include "fetch/dictionary.h"

typedef struct KeyWriter
{
	Codebook *codebook;
	const Table *table;
	List *names;
	FmgrInfo *to_jsonb; /* by column */
} KeyWriter;

extern KeyWriter keys_start(Codebook *codebook, const Table *table);
extern void keys_put(JsonbParseState **state, const char *key,
					 const KeyWriter *writer, int row);
extern Jsonb *keys_write(const KeyWriter *writer, int row);

extern List *keys_find_vars(const Program *program, const QueryDef *query,
							Jsonb *answer);
extern Table *keys_read(Codebook *codebook, const List *vars, Jsonb *answer);

#endif
