/*
 * jsonb_array.h
 *	  A long jsonb array of objects, built an element at a time.
 */
#ifndef LPCQ_JSONB_ARRAY_H
#define LPCQ_JSONB_ARRAY_H

#include "utils/jsonb.h"

/* It stays in the memory context in which it was started. */
typedef struct JsonbArray
{
	StringInfoData entries;
	StringInfoData data;
} JsonbArray;

extern JsonbArray jsonb_array_start(void);
extern void jsonb_array_append(JsonbArray *array, const Jsonb *object);
extern Jsonb *jsonb_array_finish(JsonbArray *array);

#endif
