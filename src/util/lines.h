/*
 * lines.h
 *	  Text that a function returns as a set of lines.
 */
#ifndef LPCQ_LINES_H
#define LPCQ_LINES_H

#include "fmgr.h"
#include "lib/stringinfo.h"
#include "nodes/execnodes.h"

typedef struct Lines
{
	const ReturnSetInfo *result;
	StringInfoData line; /* the one being written */
} Lines;

extern Lines *lines_start(FunctionCallInfo fcinfo);
extern void lines_end_line(Lines *lines);
extern void lines_add(Lines *lines, const char *format, ...)
	pg_attribute_printf(2, 3);

#endif
