/*
 * habit.c
 *	  What people write out of habit, and what to write in its place.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/hsearch.h"

#include "parse/habit.h"
#include "parse/syntax.h"

/* A token at which parsing fails, and the one before it; NULL matches any. */
typedef struct Habit
{
	const char *before;
	const char *token;
	const char *hint;
} Habit;

typedef struct NameCount
{
	char name[NAMEDATALEN];
	int count;
} NameCount;

static const Habit habits[] = {
	{NULL, "==", "Write = to compare."},
	{NULL, "=<", "Write <= for \"at most\"."},
	{NULL, ":=", "Write = to give a variable a value, or => to name a column."},
	{NULL, "||", "Write concat(a, b) to join strings."},
	{NULL, "&&", "Write \"and\" or a comma."},
	{NULL, "**", "Write power(a, b)."},
	{NULL, "^", "Write power(a, b)."},
	{NULL, "%", "Write mod(a, b)."},
	{NULL, "#", "Start a comment with --."},
	{NULL, "[",
	 "Give a query's keys in round brackets, as in weight(q(a, b))."},
	{NULL, "`", "Quote a name with double quotes."},
	{NULL, "or",
	 "A body cannot hold \"or\": write x in (a, b), or use a view."},
	{NULL, "like", "Write starts_with(x, 'a') = true, or use a view."},
	{NULL, "between", "Write two comparisons: a <= x, x <= b."},
	{NULL, "where", "List conditions after the atoms, with commas between."},
	{"}", ":", "Write no colon after a range."},
	{"for", "all", "Write \"forall\" as one word."},
	{"for", "each", "Write \"forall\"."},
	{"case", NULL,
	 "Put CASE in a view, or use coalesce(), least() or greatest()."},
};

static const char *const typed_literals[] = {"date", "time", "timestamp",
											 "timestamptz", "interval"};

/* For a syntax error at the token; NULL if no habit explains it. */
const char *
habit_hint(const Token *before, const Token *token)
{
	for (size_t i = 0; i < lengthof(habits); i++)
		if ((habits[i].token == NULL || token_is(token, habits[i].token)) &&
			(habits[i].before == NULL ||
			 (before != NULL && token_is(before, habits[i].before))))
			return habits[i].hint;
	for (size_t i = 0; before != NULL && i < lengthof(typed_literals); i++)
		if (token->kind == TOKEN_LITERAL && token_is(before, typed_literals[i]))
			return psprintf("Put the type after the value: %s::%s.",
							source_excerpt(token->span), before->text);
	return NULL;
}

static HTAB *
count_names(const Token *token)
{
	HASHCTL control = {.keysize = NAMEDATALEN,
					   .entrysize = sizeof(NameCount),
					   .hcxt = CurrentMemoryContext};
	HTAB *counts = hash_create("lpcq names", 16, &control,
							   HASH_ELEM | HASH_STRINGS | HASH_CONTEXT);

	for (; token->kind != TOKEN_END; token++)
	{
		bool found;
		NameCount *entry;

		CHECK_FOR_INTERRUPTS();
		if (token->kind != TOKEN_WORD && token->kind != TOKEN_QUOTED_NAME)
			continue;
		entry = hash_search(counts, token->text, HASH_ENTER, &found);
		entry->count = found ? entry->count + 1 : 1;
	}
	return counts;
}

/*
 * In orders("Ada", q), "Ada" is a variable, and matches every buyer.  That is a
 * valid program but hardly the one that was meant, so the first gets a warning.
 */
void
habit_check_quotes(const Token *tokens, const List *quoted)
{
	HTAB *counts = quoted != NIL ? count_names(tokens) : NULL;
	ListCell *cell;

	foreach(cell, quoted)
	{
		const Token *name = lfirst(cell);
		const NameCount *entry = hash_search(counts, name->text, HASH_FIND,
											 NULL);

		if (entry->count > 1)
			continue;
		ereport(
			WARNING,
			errmsg("variable \"%s\" occurs only once, so it matches any value",
				   name->text),
			errhint("Write a string in single quotes, and _ for any value."),
			source_errposition(name->span.start));
		break;
	}
	hash_destroy(counts);
}
