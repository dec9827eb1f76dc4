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

/* So many of the latest scans are considered for use again. */
#define MAX_REMEMBERED 32

typedef struct Scanned
{
	const Atom *atom;
	List *columns;
	List *dictionaries;
	Table *table;
	bool has_counts; /* the table tells how often each row came */
} Scanned;

typedef struct Receiver
{
	DestReceiver dest;
	const List *dictionaries;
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

static void
run_executor(const Atom *atom, const List *columns, DestReceiver *dest,
			 int flags)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "lpcq scan", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	QueryDesc *desc = CreateQueryDesc(plan_scan(atom, columns), source_text(),
									  GetActiveSnapshot(), InvalidSnapshot,
									  dest, NULL, NULL, 0);

	source_focus(atom->span.start);
	ExecutorStart(desc, flags);
	if (!(flags & EXEC_FLAG_EXPLAIN_ONLY))
	{
		compat_executor_run(desc);
		ExecutorFinish(desc);
	}
	ExecutorEnd(desc);
	source_focus(NO_FOCUS);
	FreeQueryDesc(desc);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

static void
read_rows(Scanned *scan, const List *vars)
{
	Receiver receiver = {
		.dest = *None_Receiver,
		.dictionaries = scan->dictionaries,
		.builder = builder_start(vars, scan->atom->counted, true)};

	receiver.dest.receiveSlot = receive_row;
	receiver.row_context = AllocSetContextCreate(
		CurrentMemoryContext, "lpcq row", ALLOCSET_DEFAULT_SIZES);
	receiver.codes = alloc_array(int, list_length(vars));
	run_executor(scan->atom, scan->columns, &receiver.dest, 0);
	MemoryContextDelete(receiver.row_context);

	scan->table = builder_finish(&receiver.builder);
	scan->has_counts = scan->atom->counted;
	if (scan->table->nrows == receiver.received)
	{
		if (scan->table->amounts != NULL)
			pfree(scan->table->amounts);
		scan->table->amounts = NULL;
		scan->has_counts = true;
	}
}

static bool
can_serve(const Scanned *earlier, const Scanned *wanted)
{
	const Atom *atom = wanted->atom;

	if (earlier->atom->relid != atom->relid ||
		earlier->atom->view != atom->view ||
		(atom->counted && !earlier->has_counts) ||
		!equal(earlier->columns, wanted->columns) ||
		!equal(earlier->atom->filters, atom->filters))
		return false;
	for (int c = 0; c < list_length(wanted->columns); c++)
		if (list_nth(earlier->dictionaries, c) !=
			list_nth(wanted->dictionaries, c))
			return false;
	return true;
}

static const Scanned *
find_or_read(Fetcher *fetcher, const Atom *atom, const List *vars)
{
	Scanned *scan = palloc0(sizeof(Scanned));
	ListCell *cell;

	scan->atom = atom;
	scan->columns = plan_scan_columns(atom, vars);
	foreach(cell, vars)
		scan->dictionaries =
			lappend(scan->dictionaries,
					codebook_dictionary(fetcher->codebook, lfirst_int(cell)));
	for_each_from(cell, fetcher->scans,
				  Max(list_length(fetcher->scans) - MAX_REMEMBERED, 0))
		if (can_serve(lfirst(cell), scan))
			return lfirst(cell);
	read_rows(scan, vars);
	fetcher->scans = lappend(fetcher->scans, scan);
	return scan;
}

/*
 * The distinct values of some of the atom's variables, each with its number of
 * rows if the atom is counted.  The table lasts until scan_forget().
 */
Table *
scan_atom(Fetcher *fetcher, const Atom *atom, const List *vars)
{
	MemoryContext caller = MemoryContextSwitchTo(fetcher->scan_context);
	const Table *rows = find_or_read(fetcher, atom, vars)->table;
	Table *table;

	MemoryContextSwitchTo(caller);
	table = table_share(rows, rows->vars, atom->counted ? rows->amounts : NULL);
	table->vars = list_copy(vars);
	return table;
}

/* Frees the scans if there are more than can serve again. */
void
scan_forget(Fetcher *fetcher)
{
	if (list_length(fetcher->scans) > MAX_REMEMBERED)
	{
		fetcher->scans = NIL;
		MemoryContextReset(fetcher->scan_context);
	}
}

/*
 * Raises the error that reading would for want of a privilege, as EXPLAIN does.
 */
void
scan_check_rights(const QueryDef *query)
{
	List *needed = body_needed_vars(query->body, query->head);
	ListCell *cell;

	foreach(cell, query->body->atoms)
	{
		const Atom *atom = lfirst(cell);

		run_executor(
			atom,
			plan_scan_columns(atom, list_intersection_int(atom->vars, needed)),
			None_Receiver, EXEC_FLAG_EXPLAIN_ONLY);
	}
}
