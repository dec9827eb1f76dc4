/*
 * lp.c
 *	  Writes an LP in CPLEX's LP format.
 */
#include "postgres.h"

#include "export/export.h"

/* A line is broken before the next term once it is this long. */
#define LINE_BYTES 100

static void
put_term(Lines *lines, double coefficient, const char *name)
{
	if (lines->line.len > LINE_BYTES)
		lines_end_line(lines);
	appendStringInfo(&lines->line, " %c ", coefficient < 0 ? '-' : '+');
	if (fabs(coefficient) != 1)
		appendStringInfo(&lines->line, "%s ",
						 export_digits(fabs(coefficient)).text);
	appendStringInfoString(&lines->line, name);
}

static bool
is_in_some_row(const Export *export, int column)
{
	foreach_entry(k, &export->lp->columns, column)
		if (export->row_names[export->lp->columns.index[k]] != NULL)
			return true;
	return false;
}

/* A column that no row has is declared here, by a cost of 0 if need be. */
static void
put_objective(const Export *export, Lines *lines)
{
	const Lp *lp = export->lp;
	double sign = export->maximize ? -1 : 1;
	bool empty = true;

	lines_add(lines, export->maximize ? "Maximize" : "Minimize");
	appendStringInfoString(&lines->line, " objective:");
	for (int j = 0; j < lp_ncolumns(lp); j++)
	{
		if (lp->cost[j] == 0 && is_in_some_row(export, j))
			continue;
		put_term(lines, sign * lp->cost[j], export->column_names[j]);
		empty = false;
	}
	if (empty)
		put_term(lines, 0, export->column_names[0]);
	lines_end_line(lines);
}

/* The format wants a term in each row. */
static void
put_rows(const Export *export, Lines *lines)
{
	const Lp *lp = export->lp;
	Matrix rows = matrix_transpose(&lp->columns, lp->nrows);

	lines_add(lines, "Subject To");
	for (int i = 0; i < lp->nrows; i++)
	{
		if (export->row_names[i] == NULL)
			continue;
		appendStringInfo(&lines->line, " %s:", export->row_names[i]);
		foreach_entry(k, &rows, i)
			put_term(lines, rows.value[k], export->column_names[rows.index[k]]);
		if (matrix_length(&rows, i) == 0)
			put_term(lines, 0, export->column_names[0]);
		lines_add(lines, " %s %s",
				  isinf(lp->row_lower[i]) ? "<=" :
				  isinf(lp->row_upper[i]) ? ">=" :
											"=",
				  export_digits(export_bound(lp, i)).text);
	}
	matrix_free(&rows);
}

/* A column is free, or else has the lower bound 0. */
static void
put_bounds(const Export *export, Lines *lines)
{
	const Lp *lp = export->lp;

	lines_add(lines, "Bounds");
	for (int j = 0; j < lp_ncolumns(lp); j++)
	{
		if (isinf(lp->lower[j]))
			lines_add(lines, " %s free", export->column_names[j]);
		else if (isfinite(lp->upper[j]))
			lines_add(lines, " 0 <= %s <= %s", export->column_names[j],
					  export_digits(lp->upper[j]).text);
	}
}

void
export_as_lp(const Export *export, Lines *lines)
{
	ListCell *cell;

	foreach(cell, export->legend)
		lines_add(lines, "\\ Weights: %s", (char *) lfirst(cell));
	put_objective(export, lines);
	put_rows(export, lines);
	put_bounds(export, lines);
	if (export->lp->integer != NULL)
		lines_add(lines, "Generals");
	for (int j = 0; j < lp_ncolumns(export->lp); j++)
		if (lp_is_integer(export->lp, j))
			lines_add(lines, " %s", export->column_names[j]);
	lines_add(lines, "End");
}
