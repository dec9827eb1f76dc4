/*
 * mps.c
 *	  Writes an LP in free MPS format, which has no portable way to maximize.
 */
#include "postgres.h"

#include "export/export.h"

static void
put_rows(const Export *export, Lines *lines)
{
	const Lp *lp = export->lp;

	lines_add(lines, "ROWS");
	lines_add(lines, " N objective");
	for (int i = 0; i < lp->nrows; i++)
		if (export->row_names[i] != NULL)
			lines_add(lines, " %c %s",
					  isinf(lp->row_lower[i]) ? 'L' :
					  isinf(lp->row_upper[i]) ? 'G' :
												'E',
					  export->row_names[i]);
}

static void
put_entry(Lines *lines, const char *column, const char *row, double value)
{
	lines_add(lines, " %s %s %s", column, row, export_digits(value).text);
}

static void
put_column(const Export *export, Lines *lines, int column)
{
	const Matrix *columns = &export->lp->columns;
	const char *name = export->column_names[column];
	bool declared = false;

	foreach_entry(k, columns, column)
	{
		const char *row = export->row_names[columns->index[k]];

		if (row != NULL)
			put_entry(lines, name, row, columns->value[k]);
		declared |= row != NULL;
	}
	if (export->lp->cost[column] != 0 || !declared)
		put_entry(lines, name, "objective", export->lp->cost[column]);
}

static void
mark_integers(Lines *lines, bool before, bool now)
{
	if (now != before)
		lines_add(lines, " MARKER 'MARKER' '%s'", now ? "INTORG" : "INTEND");
}

static void
put_columns(const Export *export, Lines *lines)
{
	bool integer = false;

	lines_add(lines, "COLUMNS");
	for (int j = 0; j < lp_ncolumns(export->lp); j++)
	{
		mark_integers(lines, integer, lp_is_integer(export->lp, j));
		integer = lp_is_integer(export->lp, j);
		put_column(export, lines, j);
	}
	mark_integers(lines, integer, false);
}

/*
 * Readers differ on an integer column's default bounds, so they are spelt out.
 */
static void
put_bounds(const Export *export, Lines *lines)
{
	const Lp *lp = export->lp;

	lines_add(lines, "RHS");
	for (int i = 0; i < lp->nrows; i++)
		if (export->row_names[i] != NULL && export_bound(lp, i) != 0)
			put_entry(lines, "rhs", export->row_names[i], export_bound(lp, i));
	lines_add(lines, "BOUNDS");
	for (int j = 0; j < lp_ncolumns(lp); j++)
	{
		if (isinf(lp->lower[j]))
			lines_add(lines, " FR bound %s", export->column_names[j]);
		else if (isfinite(lp->upper[j]))
			lines_add(lines, " UP bound %s %s", export->column_names[j],
					  export_digits(lp->upper[j]).text);
		else if (lp_is_integer(lp, j))
			lines_add(lines, " PL bound %s", export->column_names[j]);
	}
}

void
export_as_mps(const Export *export, Lines *lines)
{
	ListCell *cell;

	if (export->maximize)
		lines_add(lines, "* The objective is negated: the program's maximum is "
						 "minus this minimum.");
	foreach(cell, export->legend)
		lines_add(lines, "* Weights: %s", (char *) lfirst(cell));

	/* Without the last word, Clp looks for fields in fixed places. */
	lines_add(lines, "NAME lpcq FREE");
	put_rows(export, lines);
	put_columns(export, lines);
	put_bounds(export, lines);
	lines_add(lines, "ENDATA");
}
