/*
 * weights.c
 *	  lpcq_solve(), lpcq_weights() and lpcq_weight().
 */
#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"

#include "api/call.h"
#include "report/keys.h"
#include "weighting/weighting.h"

COMPAT_SQL_FUNCTION(lpcq_solve);
COMPAT_SQL_FUNCTION(lpcq_weights);
COMPAT_SQL_FUNCTION(lpcq_weight);

static Datum
solve(Call *call)
{
	call_plan(call);
	call_optimize(call);
	MemoryContextSwitchTo(call->caller);
	return Float8GetDatum(call->solution->objective);
}

/* lpcq_solve(program, params) */
Datum
lpcq_solve(PG_FUNCTION_ARGS)
{
	return call_run(fcinfo, 1, solve);
}

static void
put_weights(Call *call, const QueryTree *tree, const Table *weighting)
{
	KeyWriter writer = keys_start(call->closure->codebook, weighting);
	Datum name = CStringGetTextDatum(tree->plan->query->name);
	MemoryContext caller = MemoryContextSwitchTo(call->row_context);

	for (int row = 0; row < weighting->nrows; row++)
	{
		Datum values[] = {name, JsonbPGetDatum(keys_write(&writer, row)),
						  Float8GetDatum(table_amount(weighting, row).value)};
		bool nulls[lengthof(values)] = {0};

		call_put_row(call, values, nulls);
	}
	MemoryContextSwitchTo(caller);
}

/* Most other functions have the parameters second. */
static void
refuse_params_as_query(FunctionCallInfo fcinfo)
{
	char *query = PG_ARGISNULL(1) ? "" : text_to_cstring(PG_GETARG_TEXT_PP(1));

	if (strncmp(query, "{\"", 2) == 0 && strstr(query, "\":") != NULL)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("second argument of lpcq_weights() must name a query"),
				errhint("Write params => '{...}' to give parameters."));
}

static Datum
list_weights(Call *call)
{
	FunctionCallInfo fcinfo = call->fcinfo;
	bool canonical = call_choice(call, 3, "weighting",
								 list_make2("sparse", "canonical")) == 1;
	const QueryDef *query;
	ListCell *cell;

	refuse_params_as_query(fcinfo);
	call_plan(call);
	query = PG_ARGISNULL(1) ? NULL : call_query(call, 1);
	call_optimize(call);
	foreach(cell, call->closure->trees)
	{
		const QueryTree *tree = lfirst(cell);

		if (query == NULL || tree->plan->query == query)
			put_weights(call, tree,
						canonical ? weighting_canonical(tree, call->solution) :
									weighting_sparse(tree, call->solution));
	}
	return (Datum) 0;
}

/* lpcq_weights(program, query, params, weighting); strict but for the query */
Datum
lpcq_weights(PG_FUNCTION_ARGS)
{
	InitMaterializedSRF(fcinfo, 0);
	if (PG_ARGISNULL(0) || PG_ARGISNULL(2) || PG_ARGISNULL(3))
		return (Datum) 0;
	return call_run(fcinfo, 2, list_weights);
}

static Datum
find_weight(Call *call)
{
	FunctionCallInfo fcinfo = call->fcinfo;
	Jsonb *answer = PG_GETARG_JSONB_P(2);
	const QueryDef *query;
	const QueryTree *tree;
	const Table *partial;
	List *vars;
	double weight = 0;

	call_plan(call);
	query = call_query(call, 1);
	vars = keys_find_vars(call->program, query, answer);
	call_optimize(call);
	partial = keys_read(call->closure->codebook, vars, answer);
	tree = closure_find_tree(call->closure, query);
	if (tree != NULL)
		weight = weighting_total(tree, call->solution, partial);
	MemoryContextSwitchTo(call->caller);
	return Float8GetDatum(weight);
}

/* lpcq_weight(program, query, answer, params) */
Datum
lpcq_weight(PG_FUNCTION_ARGS)
{
	return call_run(fcinfo, 3, find_weight);
}
