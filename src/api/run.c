/*
 * run.c
 *	  lpcq_run(): everything that one solve gives, as one row.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "api/call.h"
#include "api/deadline.h"
#include "report/constraint.h"
#include "report/keys.h"
#include "report/verdict.h"
#include "util/budget.h"
#include "util/jsonb_array.h"
#include "weighting/weighting.h"

COMPAT_SQL_FUNCTION(lpcq_run);

/* An element is made in the row context. */
static JsonbParseState *
begin_element(Call *call, const char *field, const KeyWriter *writer, int row)
{
	JsonbParseState *state = NULL;

	MemoryContextReset(call->row_context);
	MemoryContextSwitchTo(call->row_context);
	jsonb_begin(&state, NULL, WJB_BEGIN_OBJECT);
	keys_put(&state, field, writer, row);
	pushJsonbValue(&state, WJB_END_OBJECT, NULL);
	return state;
}

static void
put_weights(Call *call, JsonbArray *array, const void *part)
{
	const QueryTree *tree = part;
	const Table *weighting = weighting_sparse(tree, call->solution);
	KeyWriter writer = keys_start(call->closure->codebook, weighting);

	for (int row = 0; row < weighting->nrows; row++)
	{
		JsonbParseState *state = begin_element(call, "answer", &writer, row);

		jsonb_put_text(&state, "query", tree->plan->query->name);
		jsonb_put_number(&state, "weight", table_amount(weighting, row).value);
		jsonb_array_append(array, jsonb_finish(&state, WJB_END_OBJECT));
	}
}

static void
put_constraints(Call *call, JsonbArray *array, const void *part)
{
	const RowBlock *block = part;
	KeyWriter writer = keys_start(call->closure->codebook, block->keys);

	for (int row = 0; row < block->keys->nrows; row++)
	{
		ConstraintValues at = constraint_values(block, row, call->solution);
		JsonbParseState *state = begin_element(call, "key", &writer, row);

		jsonb_put_text(&state, "name", block->comparison->name);
		jsonb_put_number(&state, "lhs", at.lhs);
		jsonb_put_text(&state, "op", constraint_operator(block));
		jsonb_put_number(&state, "rhs", at.rhs);
		jsonb_put_number(&state, "slack", at.slack);
		jsonb_put_number(&state, "dual", at.dual);
		jsonb_array_append(array, jsonb_finish(&state, WJB_END_OBJECT));
	}
}

static Datum
make_array(Call *call, const List *parts,
		   void (*put)(Call *call, JsonbArray *array, const void *part))
{
	MemoryContext caller = CurrentMemoryContext;
	JsonbArray array = jsonb_array_start();
	ListCell *cell;

	foreach(cell, parts)
	{
		put(call, &array, lfirst(cell));
		MemoryContextSwitchTo(caller);
	}
	return JsonbPGetDatum(jsonb_array_finish(&array));
}

static Datum
make_stats(const Call *call)
{
	JsonbParseState *state = NULL;

	jsonb_begin(&state, NULL, WJB_BEGIN_OBJECT);
	stats_put(&state, &call->stats);
	return JsonbPGetDatum(jsonb_finish(&state, WJB_END_OBJECT));
}

static Datum
make_row(Call *call, const Solution *solution)
{
	bool solved = solution->status == STATUS_OPTIMAL ||
				  solution->status == STATUS_FEASIBLE;
	Datum values[] = {
		CStringGetTextDatum(verdict_status_name(solution->status)),
		Float8GetDatum(solution->objective),
		Float8GetDatum(solution->bound),
		make_array(call, solved ? call->closure->trees : NIL, put_weights),
		make_array(call, solved ? call->closure->blocks : NIL, put_constraints),
		make_stats(call)};
	bool nulls[lengthof(values)] = {false, isnan(solution->objective),
									isnan(solution->bound)};
	TupleDesc desc;

	if (get_call_result_type(call->fcinfo, NULL, &desc) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");
	MemoryContextSwitchTo(call->caller);
	return HeapTupleGetDatum(
		heap_form_tuple(BlessTupleDesc(desc), values, nulls));
}

static void
build(void *call)
{
	call_plan(call);
	call_fetch(call);
}

static Datum
run(Call *call)
{
	const Solution nothing = {
		.status = STATUS_UNKNOWN, .objective = NAN, .bound = NAN};

	call->keep_sides = true;
	if (!deadline_try(build, call))
	{
		call->stats.fetch_ms = budget_elapsed() - call->stats.plan_ms;
		return make_row(call, &nothing);
	}
	call_solve(call);
	call_measure(call);
	return make_row(call, call->solution);
}

/* lpcq_run(program, params) */
Datum
lpcq_run(PG_FUNCTION_ARGS)
{
	return call_run(fcinfo, 1, run);
}
