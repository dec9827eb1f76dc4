/*
 * deadline.c
 *	  Stops work at lpcq.time_limit, even inside PostgreSQL's executor.
 *
 * A view may run for long without giving lpcq a row.  So a timer cancels the
 * work as statement_timeout would, and that cancel is then given lpcq's code.
 * The solver watches the clock itself, since it has a result to hand over.
 */
#include "postgres.h"

#include <math.h>
#include <signal.h>

#include "access/xact.h"
#include "miscadmin.h"
#include "storage/latch.h"
#include "utils/resowner.h"
#include "utils/timeout.h"

#include "api/deadline.h"
#include "report/verdict.h"
#include "util/budget.h"
#include "util/errcodes.h"

static TimeoutId timer = MAX_TIMEOUTS; /* until it is registered */
static bool armed = false;
static volatile sig_atomic_t expired = false;

static void
expire(void)
{
	/* Someone else's cancel must stay theirs. */
	expired = !QueryCancelPending;
	QueryCancelPending = true;
	InterruptPending = true;
	SetLatch(MyLatch);
}

static void
arm(void)
{
	if (timer == MAX_TIMEOUTS)
		timer = RegisterTimeout(USER_TIMEOUT, expire);
	expired = false;
	enable_timeout_after(timer, (int) ceil(Max(budget_time_left(), 1)));
	armed = true;
}

static void
disarm(void)
{
	disable_timeout(timer, false);
	armed = false;
}

/*
 * Raises LP003 at the limit.  A call within a call runs on the outer's timer.
 */
void
deadline_run(DeadlineWork work, void *argument)
{
	MemoryContext caller = CurrentMemoryContext;

	if (armed || isinf(budget_time_left()))
	{
		work(argument);
		return;
	}
	arm();
	PG_TRY();
	{
		work(argument);
		disarm();
		CHECK_FOR_INTERRUPTS();
	}
	PG_CATCH();
	{
		disarm();
		if (!expired || geterrcode() != ERRCODE_QUERY_CANCELED)
			PG_RE_THROW();
		MemoryContextSwitchTo(caller);
		FlushErrorState();
		verdict_time_limit(NULL);
	}
	PG_END_TRY();
}

/* Runs work that may raise LP003, and returns false in place of that error. */
bool
deadline_try(DeadlineWork work, void *argument)
{
	MemoryContext caller = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	ErrorData *volatile error = NULL;

	if (isinf(budget_time_left()))
	{
		work(argument);
		return true;
	}
	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(caller);
	PG_TRY();
	{
		work(argument);
		ReleaseCurrentSubTransaction();
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(caller);
		error = CopyErrorData();
		FlushErrorState();
		RollbackAndReleaseCurrentSubTransaction();
	}
	PG_END_TRY();
	MemoryContextSwitchTo(caller);
	CurrentResourceOwner = owner;
	if (error != NULL && error->sqlerrcode != ERRCODE_LPCQ_TIME_LIMIT)
		ReThrowError(error);
	return error == NULL;
}
