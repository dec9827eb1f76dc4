/*
 * scan.c
 *	  Reads an atom's rows into a table.
 *
 * Rows stream from the executor and are encoded as they come.  Every scan uses
 * the snapshot of the statement that called lpcq.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "fetch/fetcher.h"
#include "util/budget.h"

typedef struct Receiver
{
	DestReceiver dest;
	List *dictionaries;
	MemoryContext row_context;
	int *codes;
	Builder builder;
	int64 received;
} Receiver;

static bool
receive_row(TupleTableSlot *slot, DestReceiver *dest)
{
	Receiver *self = (Receiver *) dest;
	MemoryContext caller;

	slot_getallattrs(slot);
	caller = MemoryContextSwitchTo(self->row_context);
	for (int c = 0; c < list_length(self->dictionaries); c++)
		self->codes[c] = dictionary_encode(list_nth(self->dictionaries, c),
										   slot->tts_values[c],
										   slot->tts_isnull[c]);
	MemoryContextSwitchTo(caller);
	if (!self->row_context->isReset)
		MemoryContextReset(self->row_context);
	builder_append(&self->builder, self->codes, amount_of(1));
	budget_poll_at(self->received);
	self->received++;
	return true;
}

/* Without a receiver, the executor only starts. */
static void
run_executor(const Atom *atom, const List *vars, Receiver *receiver)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "lpcq scan", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	PlannedStmt *plan = plan_scan(atom, plan_scan_columns(atom, vars));
	QueryDesc *desc = CreateQueryDesc(
		plan, source_text(), GetActiveSnapshot(), InvalidSnapshot,
		receiver != NULL ? &receiver->dest : None_Receiver, NULL, NULL, 0);

	source_focus(atom->span.start);
	ExecutorStart(desc, receiver != NULL ? 0 : EXEC_FLAG_EXPLAIN_ONLY);
	if (receiver != NULL)
	{
		receiver->row_context = AllocSetContextCreate(scratch, "lpcq row",
													  ALLOCSET_DEFAULT_SIZES);
		builder_expect(&receiver->builder, plan->planTree->plan_rows);
		compat_executor_run(desc);
		ExecutorFinish(desc);
	}
	ExecutorEnd(desc);
	source_focus(NO_FOCUS);
	FreeQueryDesc(desc);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

/*
 * The distinct values of some of the atom's variables, and how often each came.
 */
Table *
scan_read(Codebook *codebook, const Atom *atom, const List *vars)
{
	Receiver receiver = {
		.dest = *None_Receiver,
		.codes = alloc_array(int, list_length(vars)),
		.builder = builder_start(vars, false, REPEATS_COUNTED)};
	ListCell *cell;

	receiver.dest.receiveSlot = receive_row;
	foreach(cell, vars)
		receiver.dictionaries =
			lappend(receiver.dictionaries,
					codebook_dictionary(codebook, lfirst_int(cell)));
	run_executor(atom, vars, &receiver);
	return builder_finish(&receiver.builder);
}

/*
 * Raises the error that reading would for want of a privilege, as EXPLAIN does.
 */
void
scan_check_rights(const QueryDef *query)
{
	ListCell *cell;

	foreach(cell, query->body->atoms)
		run_executor(lfirst(cell), ((Atom *) lfirst(cell))->needed, NULL);
}
