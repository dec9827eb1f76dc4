/*
 * assign.c
 *	  Tells the equalities that bind a variable from those that test it.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "bind/binder.h"
#include "util/spelling.h"

static bool mentions(const Syntax *syntax, List *names);

static bool
any_mentions(const List *syntaxes, List *names)
{
	ListCell *cell;

	foreach(cell, syntaxes)
		if (mentions(lfirst(cell), names))
			return true;
	return false;
}

static List *
without(List *names, const char *name)
{
	int position = spelling_position(names, name);

	return position < 0 ? names :
						  list_delete_nth_cell(list_copy(names), position);
}

static bool
mentions(const Syntax *syntax, List *names)
{
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (syntax->kind == SYNTAX_NAME)
		return spelling_position(names, syntax->token->text) >= 0;
	if (syntax->kind == SYNTAX_SUM)
	{
		foreach(cell, syntax->range->names)
			names = without(names, ((Token *) lfirst(cell))->text);
		if (any_mentions(syntax->range->items, names))
			return true;
	}
	return any_mentions(syntax->operands, names);
}

/* The first equality that has an unbound name on one side only, or NULL. */
static Assignment *
find_next(const List *items, List *unbound)
{
	ListCell *cell;

	foreach(cell, items)
	{
		const Syntax *item = lfirst(cell);

		if (!syntax_is_equality(item))
			continue;
		for (int side = 0; side < 2; side++)
		{
			const Syntax *target = list_nth(item->operands, side);
			const Syntax *value = list_nth(item->operands, 1 - side);
			Assignment *assignment;

			if (target->kind != SYNTAX_NAME || !mentions(target, unbound) ||
				mentions(value, unbound))
				continue;
			assignment = palloc(sizeof(Assignment));
			*assignment = (Assignment){item, target, value};
			return assignment;
		}
	}
	return NULL;
}

/*
 * The Assignments among the items, in an order in which they can be made.  The
 * unbound names are those that stand alone on a side of some equality, and that
 * nothing else binds; the list is used up.
 */
List *
assign_find(const List *items, List *unbound)
{
	List *assignments = NIL;
	Assignment *next;

	while (unbound != NIL && (next = find_next(items, unbound)) != NULL)
	{
		assignments = lappend(assignments, next);
		unbound = list_delete_nth_cell(
			unbound, spelling_position(unbound, next->target->token->text));
	}
	return assignments;
}
