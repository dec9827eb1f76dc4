/*
 * export.h
 *	  The factorized LP with names, and two file formats for it.
 */
#ifndef LPCQ_EXPORT_H
#define LPCQ_EXPORT_H

#include "common/shortest_dec.h"

#include "fetch/closure.h"
#include "model/lp.h"
#include "util/lines.h"

/*
 * A name is readable, valid in both formats, and ends in "#" and its number, so
 * no two are alike.  It is NULL for a row without a finite bound: no format has
 * a place for such a row.  At least one row and one column have names.
 */
typedef struct Export
{
	const Lp *lp;
	bool maximize; /* if so, the LP's costs are negated */
	char **row_names;
	char **column_names;
	List *legend; /* lines that say what the columns of each bag are */
} Export;

/* A number with all its digits, as a value that needs no freeing. */
typedef struct Digits
{
	char text[DOUBLE_SHORTEST_DECIMAL_LEN];
} Digits;

static inline Digits
export_digits(double value)
{
	Digits digits;

	double_to_shortest_decimal_buf(value == 0 ? 0 : value, digits.text);
	return digits;
}

/* A row has one finite bound, or two equal ones. */
static inline double
export_bound(const Lp *lp, int row)
{
	return isfinite(lp->row_lower[row]) ? lp->row_lower[row] :
										  lp->row_upper[row];
}

extern Export *export_create(const Closure *closure);
extern void export_as_lp(const Export *export, Lines *lines);
extern void export_as_mps(const Export *export, Lines *lines);

#endif
