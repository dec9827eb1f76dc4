/*
 * sieve.c
 *	  Choosing a spread of promising columns in one pricing pass.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "port/pg_bitutils.h"

#include "solve/sieve.h"
#include "util/budget.h"

/* The further slots: at least so many, and one for so many loaded columns. */
#define LEAST_SLOTS 64
#define COLUMNS_PER_SLOT 16

static int
count_slots(const Sieve *sieve)
{
	return sieve->lp->nrows + (int) sieve->mask + 1;
}

Sieve
sieve_create(const Lp *lp, const double *x, Basis *basis, uint32 salt)
{
	Sieve sieve = {.lp = lp, .x = x, .basis = basis};
	int nloaded = 0;

	for (int j = 0; j < lp_ncolumns(lp); j++)
		nloaded += basis->column[j] != PLACE_OUT;
	sieve.salt = murmurhash32(salt);
	sieve.mask = pg_nextpower2_32(LEAST_SLOTS + nloaded / COLUMNS_PER_SLOT) - 1;
	sieve.slots = alloc_array(Slot, count_slots(&sieve));
	for (int s = 0; s < count_slots(&sieve); s++)
		sieve.slots[s] = (Slot){INFINITY, -1};
	return sieve;
}

/*
 * Loads the rows that might stop a column.  Those of a dense one, such as a
 * total that every row uses, wait until they are violated.
 */
void
sieve_load_rows(const Lp *lp, int column, Basis *basis)
{
	if (lp_is_dense(lp, column))
		return;
	foreach_entry(k, &lp->columns, column)
	{
		if (basis->row[lp->columns.index[k]] == PLACE_OUT)
			basis->row[lp->columns.index[k]] = PLACE_BASIC;
	}
}

static void
load_column(Sieve *sieve, int column)
{
	sieve->basis->column[column] = simplex_place(sieve->lp, column,
												 sieve->x[column]);
	sieve_load_rows(sieve->lp, column, sieve->basis);
	sieve->nloaded++;
}

static inline void
offer_to_slot(Slot *slot, int column, double loss)
{
	if (loss < slot->loss)
		*slot = (Slot){loss, column};
}

/*
 * Takes a column that is out.  One with two bounds needs no row to stop it, so
 * it need not compete if it gains.
 */
void
sieve_offer(Sieve *sieve, int column, double loss)
{
	const Lp *lp = sieve->lp;
	uint32 hash = murmurhash32(column ^ sieve->salt);

	if (loss < 0 && lp_is_boxed(lp, column))
	{
		load_column(sieve, column);
		return;
	}

	/* Break ties, or all rows would pick their first columns. */
	loss += (0x1p-64 * fabs(loss) + 0x1p-200) * hash;
	offer_to_slot(&sieve->slots[lp->nrows + (hash & sieve->mask)], column,
				  loss);
	foreach_entry(k, &lp->columns, column)
		offer_to_slot(&sieve->slots[lp->columns.index[k]], column, loss);
}

/* Loads the winners and their rows, frees the sieve, and counts the winners. */
int
sieve_finish(Sieve *sieve)
{
	for (int s = 0; s < count_slots(sieve); s++)
	{
		int column = sieve->slots[s].column;

		budget_poll_at(s);
		if (column >= 0 && sieve->basis->column[column] == PLACE_OUT)
			load_column(sieve, column);
	}
	pfree(sieve->slots);
	return sieve->nloaded;
}
