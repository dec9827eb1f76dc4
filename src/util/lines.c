/*
 * lines.c
 *	  Text that a function returns as a set of lines.
 */
#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"

#include "util/budget.h"
#include "util/lines.h"

Lines *
lines_start(FunctionCallInfo fcinfo)
{
	Lines *lines = palloc(sizeof(Lines));

	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	lines->result = (ReturnSetInfo *) fcinfo->resultinfo;
	initStringInfo(&lines->line);
	return lines;
}

void
lines_end_line(Lines *lines)
{
	text *line = cstring_to_text_with_len(lines->line.data, lines->line.len);
	Datum value = PointerGetDatum(line);
	bool isnull = false;

	budget_poll();
	tuplestore_putvalues(lines->result->setResult, lines->result->setDesc,
						 &value, &isnull);
	pfree(line);
	resetStringInfo(&lines->line);
}

/* Appends to the line, and ends it. */
void
lines_add(Lines *lines, const char *format, ...)
{
	for (;;)
	{
		va_list arguments;
		int needed;

		va_start(arguments, format);
		needed = appendStringInfoVA(&lines->line, format, arguments);
		va_end(arguments);
		if (needed == 0)
			break;
		enlargeStringInfo(&lines->line, needed);
	}
	lines_end_line(lines);
}
