/*
 * habit.h
 *	  What people write out of habit, and what to write in its place.
 */
#ifndef LPCQ_HABIT_H
#define LPCQ_HABIT_H

#include "parse/lexer.h"

extern const char *habit_hint(const Token *before, const Token *token);
extern void habit_check_quotes(const Token *tokens, const List *quoted);

#endif
