/*
 * fetcher.h
 *	  What the files of this folder share.
 *
 * Everything works a set at a time.  An expression is evaluated for all the
 * rows of a Table at once, and that table has all the variables that it uses.
 */
#ifndef LPCQ_FETCHER_H
#define LPCQ_FETCHER_H

#include "nodes/execnodes.h"

#include "fetch/closure.h"
#include "table/join.h"
#include "util/compat.h"

#define ROLE_COEFFICIENT "coefficient"

/* Finds the totals of one pattern by their keys. */
typedef struct TotalIndex
{
	List *vars;
	RowIndex *groups;
	int first_total;
} TotalIndex;

/* A range that is being gone through, for the rows of its context. */
typedef struct Frame
{
	const Body *body;
	const Table *context;
	const struct Frame *outer;
} Frame;

typedef struct Fetcher
{
	const Program *program;
	Codebook *codebook;
	MemoryContext context; /* lasts until the closure is complete */
	ExprContext *econtext;

	MemoryContext scan_context;
	List *scans; /* those that may serve again */

	int ntotals;
	TotalIndex **totals; /* by query, and then by pattern */
	Matrix definitions;	 /* a row for each shared sum; their totals come last */
	int nplaces;
	int *places; /* by total; see terms_collect() */

	/* Where the work is, for messages: a "bound" of "constraint \"c1\"". */
	const char *role;
	const char *owner;
	const Frame *frame;
} Fetcher;

/* So much of a total, in the value that an expression has on some row. */
typedef struct Term
{
	int row;
	int total;
	double value;
} Term;

typedef struct Terms
{
	int count;
	int capacity;
	Term *items;
} Terms;

typedef enum Flaw
{
	FLAW_NULL,
	FLAW_NAN,
	FLAW_INFINITE,
	FLAW_OUT_OF_RANGE,
	FLAW_ZERO_DIVISOR
} Flaw;

/* scan.c */
extern Table *scan_read(Codebook *codebook, const Atom *atom, const List *vars);

/* cache.c */
extern Table *cache_scan(Fetcher *fetcher, const Atom *atom, const List *vars);
extern void cache_trim(Fetcher *fetcher);

/* evaluate.c */
extern int *evaluate_codes(Fetcher *fetcher, const Scalar *scalar,
						   const Table *rows, int var);
extern Amount *evaluate_amounts(Fetcher *fetcher, const Scalar *scalar,
								const Table *rows);
extern Table *evaluate_filter(Fetcher *fetcher, const Scalar *condition,
							  const Table *rows);
extern Predicate *evaluate_later(Fetcher *fetcher, const Scalar *condition);

/* range.c */
extern TableJoin *range_join(Fetcher *fetcher, const Body *body,
							 const Table *context, const List *wanted);

/* tree.c */
extern List *tree_fetch_bags(Fetcher *fetcher, const QueryPlan *plan);
extern Tree tree_link(Fetcher *fetcher, const QueryTree *bags);

/* number.c */
extern Amount *number_close(Fetcher *fetcher, const Number *number,
							const Table *rows, Terms *terms);
extern Amount *number_close_factor(Fetcher *fetcher, const Number *factor,
								   const Table *rows, bool of_weight);
extern Amount number_add(Fetcher *fetcher, Amount a, Amount b, Span span,
						 const Table *rows, int row);
extern void number_scale_terms(Fetcher *fetcher, Terms *terms, int first,
							   const Amount *factors, Span span,
							   const Table *rows);
extern double number_divide(Fetcher *fetcher, double a, double b, Span span,
							const Table *rows, int row);

/* sum.c */
extern Amount *sum_close(Fetcher *fetcher, const Number *sum, const Table *rows,
						 Terms *terms);

/* terms.c */
extern Terms terms_start(void);
extern void terms_reserve(Terms *terms, int64 more);
extern void terms_negate(Terms *terms, int first);
extern Matrix terms_collect(Fetcher *fetcher, const Terms *terms, int first,
							Span span, const Table *rows);
extern void terms_append_rows(Matrix *matrix, const Matrix *more);
extern void terms_spread(Fetcher *fetcher, const Matrix *sums,
						 const int *sum_of_row, int nrows, Terms *terms);

/* witness.c */
pg_noreturn extern void witness_error(Fetcher *fetcher, Flaw flaw, Span span,
									  const Table *rows, int row);

#endif
