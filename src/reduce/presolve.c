/*
 * presolve.c
 *	  Running the reductions until none applies.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "reduce/presolver.h"
#include "util/budget.h"

/* Long lines can be looked at again and again: stop after so many passes. */
#define MAX_PASSES 40

static void
queue_fill(Queue *queue, int nlines)
{
	queue->count = nlines;
	queue->lines = alloc_array(int, nlines);
	queue->queued = alloc_array(bool, nlines);
	for (int line = 0; line < nlines; line++)
	{
		budget_poll_at(line);
		queue->lines[line] = line;
		queue->queued[line] = true;
	}
}

static void
lines_start(Lines *lines, Matrix matrix)
{
	lines->matrix = matrix;
	for (int line = 0; line < matrix.nlines; line++)
	{
		budget_poll_at(line);
		lines->length[line] = matrix_length(&matrix, line);
	}
	queue_fill(&lines->changed, matrix.nlines);
	queue_fill(&lines->shortened, matrix.nlines);
}

/* The LP must outlive the presolver.  Unless whole is set, it is relaxed. */
Presolver *
presolve_create(const Lp *lp, bool whole)
{
	MemoryContext caller = CurrentMemoryContext;
	Presolver *presolver = palloc0(sizeof(Presolver));
	int ncolumns = lp_ncolumns(lp);

	presolver->lp = lp;
	presolver->whole = whole;
	presolver->scratch = AllocSetContextCreate(caller, "lpcq presolve",
											   ALLOCSET_DEFAULT_SIZES);
	presolver->rows.length = alloc_array(int, lp->nrows);
	presolver->columns.length = alloc_array(int, ncolumns);
	presolver->columns.lower = copy_array(lp->lower, double, ncolumns);
	presolver->columns.upper = copy_array(lp->upper, double, ncolumns);
	presolver->duals = alloc0_array(double, lp->nrows);
	presolver->steps = alloc_array(Step, (int64) lp->nrows + ncolumns);
	presolver->saved = alloc_array(double, 1);

	MemoryContextSwitchTo(presolver->scratch);
	presolver->rows.lower = copy_array(lp->row_lower, double, lp->nrows);
	presolver->rows.upper = copy_array(lp->row_upper, double, lp->nrows);
	presolver->row_size = alloc0_array(double, lp->nrows);
	lines_start(&presolver->rows, matrix_transpose(&lp->columns, lp->nrows));
	lines_start(&presolver->columns, lp->columns);
	MemoryContextSwitchTo(caller);
	return presolver;
}

/* Keeps a number for a step, and returns its place. */
int
presolver_save(Presolver *presolver, double value)
{
	int place = presolver->nsaved++;

	/* The array is full whenever its length is a power of two. */
	if (place > 0 && (place & (place - 1)) == 0)
		presolver->saved = resize_array(presolver->saved, double,
										2 * (int64) place);
	presolver->saved[place] = value;
	return place;
}

static Lines *
lines_across(Presolver *presolver, const Lines *lines)
{
	return lines == &presolver->rows ? &presolver->columns : &presolver->rows;
}

/* Asks for another look at the lines that cross one whose bounds changed. */
void
presolver_touch(Presolver *presolver, const Lines *lines, int line)
{
	Lines *across = lines_across(presolver, lines);

	presolver->work += matrix_length(&lines->matrix, line);
	foreach_entry(k, &lines->matrix, line)
	{
		if (lines_has(across, lines->matrix.index[k]))
			queue_push(&across->changed, lines->matrix.index[k]);
	}
}

void
presolver_delete(Presolver *presolver, Lines *lines, int line)
{
	Lines *across = lines_across(presolver, lines);

	lines->length[line] = -1;
	foreach_entry(k, &lines->matrix, line)
	{
		int other = lines->matrix.index[k];

		if (!lines_has(across, other))
			continue;
		across->length[other]--;
		queue_push(&across->changed, other);
		queue_push(&across->shortened, other);
	}
}

/* Where in the matrix a line of length 1 has its entry. */
int
presolver_only_entry(const Lines *lines, const Lines *across, int line)
{
	int k = lines->matrix.start[line];

	while (!lines_has(across, lines->matrix.index[k]))
		k++;
	return k;
}

/* Looks at each changed line.  The look may queue lines of the same kind. */
static void
reduce_changed(Presolver *presolver, Lines *lines, int *batch,
			   void (*reduce)(Presolver *, int))
{
	int count = lines->changed.count;

	memcpy(batch, lines->changed.lines, count * sizeof(int));
	lines->changed.count = 0;
	for (int k = 0; k < count; k++)
	{
		int line = batch[k];

		budget_poll_at(k);
		lines->changed.queued[line] = false;
		presolver->work += matrix_length(&lines->matrix, line) + 1;
		if (lines_has(lines, line))
			reduce(presolver, line);
	}
}

/* Cheap reductions go first, since they leave less to hash. */
static void
run_reductions(Presolver *presolver)
{
	const Lp *lp = presolver->lp;
	Lines *rows = &presolver->rows;
	Lines *columns = &presolver->columns;
	Parallels *parallel_rows = parallels_create(presolver, rows);
	Parallels *parallel_columns = parallels_create(presolver, columns);
	int *batch = alloc_array(int, Max(lp->nrows, lp_ncolumns(lp)));
	int64 pass = (int64) matrix_entries(&lp->columns) + lp->nrows +
				 lp_ncolumns(lp);

	while (!presolver->infeasible && presolver->work <= MAX_PASSES * pass)
	{
		budget_poll();
		if (rows->changed.count > 0 || columns->changed.count > 0)
		{
			reduce_changed(presolver, rows, batch, reduce_row);
			reduce_changed(presolver, columns, batch, reduce_column);
		}
		else if (columns->shortened.count > 0)
			parallels_reduce(parallel_columns);
		else if (rows->shortened.count > 0)
			parallels_reduce(parallel_rows);
		else
			break;
	}
}

static Lp *
what_is_left(const Presolver *presolver)
{
	const Lp *lp = presolver->lp;
	const Lines *rows = &presolver->rows;
	const Lines *columns = &presolver->columns;
	int *row_number = alloc_array(int, lp->nrows);
	int nrows = 0;
	int ncolumns = 0;
	int nentries = 0;
	Lp *left;

	for (int i = 0; i < lp->nrows; i++)
		row_number[i] = lines_has(rows, i) ? nrows++ : -1;
	for (int j = 0; j < lp_ncolumns(lp); j++)
	{
		ncolumns += lines_has(columns, j);
		nentries += Max(columns->length[j], 0);
	}

	left = lp_create(nrows, ncolumns, nentries);
	if (presolver->whole)
		left->integer = alloc_array(bool, ncolumns);
	for (int i = 0; i < lp->nrows; i++)
	{
		if (lines_has(rows, i))
			lp_add_row(left, rows->lower[i], rows->upper[i]);
	}
	for (int j = 0; j < lp_ncolumns(lp); j++)
	{
		if (!lines_has(columns, j))
			continue;
		if (presolver->whole)
			left->integer[lp_ncolumns(left)] = lp_is_integer(lp, j);
		lp_add_column(left, presolver_cost(presolver, j), columns->lower[j],
					  columns->upper[j]);
		lp_copy_entries(left, lp, j, row_number);
	}
	pfree(row_number);
	return left;
}

/*
 * The smaller LP, whose objective is less by *offset; NULL if the LP seems to
 * be infeasible.
 */
Lp *
presolve_reduce(Presolver *presolver, double *offset)
{
	MemoryContext caller = MemoryContextSwitchTo(presolver->scratch);
	Lp *left;

	run_reductions(presolver);
	MemoryContextSwitchTo(caller);
	left = presolver->infeasible ? NULL : what_is_left(presolver);
	MemoryContextDelete(presolver->scratch);
	*offset = presolver->offset;
	return left;
}
