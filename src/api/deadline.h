/*
 * deadline.h
 *	  Stops work at lpcq.time_limit, even inside PostgreSQL's executor.
 */
#ifndef LPCQ_DEADLINE_H
#define LPCQ_DEADLINE_H

typedef void (*DeadlineWork)(void *argument);

extern void deadline_run(DeadlineWork work, void *argument);
extern bool deadline_try(DeadlineWork work, void *argument);

#endif
