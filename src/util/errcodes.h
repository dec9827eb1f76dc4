/*
 * errcodes.h
 *	  lpcq's own SQLSTATEs.
 */
#ifndef LPCQ_ERRCODES_H
#define LPCQ_ERRCODES_H

#define ERRCODE_LPCQ_INFEASIBLE MAKE_SQLSTATE('L', 'P', '0', '0', '1')
#define ERRCODE_LPCQ_UNBOUNDED MAKE_SQLSTATE('L', 'P', '0', '0', '2')
#define ERRCODE_LPCQ_TIME_LIMIT MAKE_SQLSTATE('L', 'P', '0', '0', '3')
#define ERRCODE_LPCQ_NUMERICAL MAKE_SQLSTATE('L', 'P', '0', '0', '4')

#endif
