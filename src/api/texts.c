/*
 * texts.c
 *	  lpcq_explain() and lpcq_export(), which return lines of text.
 */
#include "postgres.h"

#include "api/call.h"
#include "explain/explanation.h"
#include "export/export.h"
#include "util/budget.h"

COMPAT_SQL_FUNCTION(lpcq_explain);
COMPAT_SQL_FUNCTION(lpcq_export);

static Datum
explain(Call *call)
{
	static void (*const writers[])(const Explanation *, Lines *) = {
		explain_as_text, explain_as_json, explain_as_dot};
	FunctionCallInfo fcinfo = call->fcinfo;
	int format = call_choice(call, 2, "format",
							 list_make3("text", "json", "dot"));
	Lines *lines = lines_start(fcinfo);
	Explanation explanation = {.stats = &call->stats};

	call_plan(call);
	if (PG_GETARG_BOOL(3))
	{
		call_fetch(call);
		call_solve(call);
		call_measure(call);
	}
	explanation.queries = explain_queries(call->program, call->plans,
										  call->closure);
	explanation.solution = call->solution;
	writers[format](&explanation, lines);
	return (Datum) 0;
}

/* lpcq_explain(program, params, format, run) */
Datum
lpcq_explain(PG_FUNCTION_ARGS)
{
	return call_run(fcinfo, 1, explain);
}

static Datum export(Call *call)
{
	static void (*const writers[])(const Export *, Lines *) = {export_as_lp,
															   export_as_mps};
	int format = call_choice(call, 2, "format", list_make2("lp", "mps"));
	Lines *lines = lines_start(call->fcinfo);

	call_plan(call);
	call_fetch(call);
	call_prepare_to_write();
	budget_set_phase("exporting");
	writers[format](export_create(call->closure), lines);
	return (Datum) 0;
}

/* lpcq_export(program, params, format) */
Datum
lpcq_export(PG_FUNCTION_ARGS)
{
	return call_run(fcinfo, 1, export);
}
