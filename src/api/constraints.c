/*
 * constraints.c
 *	  lpcq_constraints(): both sides, the slack and the dual of each constraint.
 */
#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"

#include "api/call.h"
#include "report/constraint.h"
#include "report/keys.h"

COMPAT_SQL_FUNCTION(lpcq_constraints);

static void
put_block(Call *call, const RowBlock *block)
{
	KeyWriter writer = keys_start(call->closure->codebook, block->keys);
	Datum name = CStringGetTextDatum(block->comparison->name);
	Datum op = CStringGetTextDatum(constraint_operator(block));
	MemoryContext caller = MemoryContextSwitchTo(call->row_context);

	for (int row = 0; row < block->keys->nrows; row++)
	{
		ConstraintValues at = constraint_values(block, row, call->solution);
		Datum values[] = {name,
						  JsonbPGetDatum(keys_write(&writer, row)),
						  Float8GetDatum(at.lhs),
						  op,
						  Float8GetDatum(at.rhs),
						  Float8GetDatum(at.slack),
						  Float8GetDatum(at.dual)};
		bool nulls[] = {[lengthof(values) - 1] = isnan(at.dual)};

		call_put_row(call, values, nulls);
	}
	MemoryContextSwitchTo(caller);
}

static Datum
list_constraints(Call *call)
{
	ListCell *cell;

	InitMaterializedSRF(call->fcinfo, 0);
	call->keep_sides = true;
	call_plan(call);
	call_optimize(call);
	foreach(cell, call->closure->blocks)
		put_block(call, lfirst(cell));
	return (Datum) 0;
}

/* lpcq_constraints(program, params) */
Datum
lpcq_constraints(PG_FUNCTION_ARGS)
{
	return call_run(fcinfo, 1, list_constraints);
}
