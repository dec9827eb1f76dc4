/*
 * sanitize.h
 *	  Put before every source file by "make sanitize".
 *
 * AddressSanitizer sees a memory context's blocks, not the chunks in them.
 * With the smallest blocks, all but tiny chunks get a block of their own.
 */
#include "postgres.h"

#include "utils/memutils.h"

#undef ALLOCSET_DEFAULT_SIZES
#define ALLOCSET_DEFAULT_SIZES 0, 1024, 1024
