/*
 * call.h
 *	  One call of an lpcq function, from the program's text to a solution.
 */
#ifndef LPCQ_CALL_H
#define LPCQ_CALL_H

#include "fmgr.h"

#include "fetch/closure.h"
#include "report/stats.h"
#include "solve/solve.h"
#include "util/compat.h"

typedef struct Call
{
	FunctionCallInfo fcinfo;
	MemoryContext caller;	   /* where a result must be, to outlive the call */
	MemoryContext row_context; /* reset for each row of the result */
	Jsonb *params;
	SolveSettings settings;
	bool keep_sides; /* set it before call_fetch() to report constraints */

	/* Each stage fills in its part. */
	Program *program;
	List *plans;
	Closure *closure;
	Solution *solution;
	Stats stats;
} Call;

/*
 * The program is argument 0.  All memory but the caller's is freed on return.
 */
extern Datum call_run(FunctionCallInfo fcinfo, int params_argument,
					  Datum (*function)(Call *call));

extern void call_plan(Call *call);
extern void call_fetch(Call *call);
extern void call_solve(Call *call);
extern void call_optimize(Call *call);
extern void call_measure(Call *call);
extern void call_prepare_to_write(void);

extern int call_choice(const Call *call, int argument, const char *what,
					   List *choices);
extern const QueryDef *call_query(const Call *call, int argument);
extern void call_put_row(Call *call, Datum *values, bool *nulls);

#endif
