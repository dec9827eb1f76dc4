/*
 * function.c
 *	  Binds calls: of num(), of what SQL's grammar treats apart, and of the
 *	  rest.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "parser/parser.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "bind/binder.h"
#include "util/spelling.h"

#define SUM_HINT "Write sum {orders(b, o, q)} q, with the range in braces."

static bool
calls(const Syntax *call, const char *name)
{
	return call->schema == NULL && strcmp(call->token->text, name) == 0;
}

static bool
has_any(const Syntax *call)
{
	ListCell *cell;

	foreach(cell, call->operands)
		if (((Syntax *) lfirst(cell))->kind == SYNTAX_ANY)
			return true;
	return false;
}

static bool
function_exists(const char *name)
{
	return FuncnameGetCandidates(list_make1(makeString(pstrdup(name))), -1, NIL,
								 false, false, false, true) != NULL;
}

/* Catches the usual slips before their arguments cause a less helpful error. */
static void
reject_mistaken_call(Binder *binder, const Syntax *call)
{
	const char *name = call->token->text;
	const Definition *definition = binder_find(binder, name);
	int location = call->span.start;

	if (weight_is_call(call))
		number_nonlinear(location, NULL);
	if (calls(call, "sum") || calls(call, "forall"))
		ereport(ERROR, errcode(ERRCODE_SYNTAX_ERROR),
				errmsg("\"%s\" needs a range in braces", name),
				errhint("%s", calls(call, "sum") ?
								  SUM_HINT :
								  "Write forall {orders(b, o, q)} ..."),
				source_errposition(location));
	if (call->schema != NULL || (function_exists(name) && !has_any(call)))
		return;
	if (definition != NULL && definition->query != NULL)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
				errmsg("\"%s\" is a query, not a function", name),
				errhint("Write weight(%s).", source_excerpt(call->span)),
				source_errposition(location));
	if (definition != NULL || OidIsValid(RelnameGetRelid(name)))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
				errmsg("\"%s\" is a relation, not a function", name),
				errhint("Read its values in a range, as in sum {%s(...)} or "
						"forall {%s(...)}.",
						name, name),
				source_errposition(location));
	if (spelling_closest(name, list_make1("weight")) != NULL)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
				errmsg("function \"%s\" does not exist", name),
				errhint("Perhaps you meant \"weight\"."),
				source_errposition(location));
}

static Node *
cast_explicitly(Binder *binder, Node *expr, Oid type)
{
	return coerce_to_target_type(binder->pstate, expr, exprType(expr), type, -1,
								 COERCION_EXPLICIT, COERCE_EXPLICIT_CAST, -1);
}

static Node *
bind_num(Binder *binder, const Syntax *call, Node *value)
{
	Oid type = getBaseType(exprType(value));

	if (type == BOOLOID)
		value = cast_explicitly(binder, value, INT4OID);
	else if (type == MONEYOID)
		value = cast_explicitly(binder, value, NUMERICOID);
	else if (type != UNKNOWNOID && !type_is_number(type) &&
			 TypeCategory(type) != TYPCATEGORY_STRING)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("num() cannot turn type %s into a number",
					   format_type_be(type)),
				errhint("It takes text, money or a boolean. Use a cast or a "
						"function such as date_part()."),
				source_errposition(call->span.start));
	return cast_explicitly(binder, value, FLOAT8OID);
}

static List *
name_arguments(const Syntax *call, List *slots)
{
	ListCell *slot;
	ListCell *argument;

	forboth(slot, slots, argument, call->operands)
	{
		const Token *name = ((Syntax *) lfirst(argument))->prefix;
		NamedArgExpr *named;

		if (name == NULL)
			continue;
		named = makeNode(NamedArgExpr);
		named->arg = lfirst(slot);
		named->name = pstrdup(name->text);
		named->argnumber = -1;
		named->location = name->span.start;
		lfirst(slot) = named;
	}
	return slots;
}

static bool
is_positional(const Syntax *call)
{
	ListCell *cell;

	foreach(cell, call->operands)
		if (((Syntax *) lfirst(cell))->prefix != NULL)
			return false;
	return call->operands != NIL;
}

/* The raw node that SQL's grammar has for the call; NULL for a plain one. */
static Node *
make_special_call(const Syntax *call, List *slots)
{
	int location = call->span.start;

	if (calls(call, "coalesce"))
	{
		CoalesceExpr *coalesce = makeNode(CoalesceExpr);

		coalesce->args = slots;
		coalesce->location = location;
		return (Node *) coalesce;
	}
	if (calls(call, "least") || calls(call, "greatest"))
	{
		MinMaxExpr *extreme = makeNode(MinMaxExpr);

		extreme->op = calls(call, "least") ? IS_LEAST : IS_GREATEST;
		extreme->args = slots;
		extreme->location = location;
		return (Node *) extreme;
	}
	if (calls(call, "nullif") && list_length(slots) == 2)
		return (Node *) makeSimpleA_Expr(AEXPR_NULLIF, "=", linitial(slots),
										 lsecond(slots), location);
	if (calls(call, "trim"))
		return (Node *) makeFuncCall(SystemFuncName("btrim"), slots,
									 COERCE_EXPLICIT_CALL, location);
	return NULL;
}

static Node *
make_call(const Syntax *call, List *slots)
{
	Node *special = is_positional(call) ? make_special_call(call, slots) : NULL;
	List *name = list_make1(makeString(pstrdup(call->token->text)));

	if (special != NULL)
		return special;
	if (call->schema != NULL)
		name = lcons(makeString(pstrdup(call->schema)), name);
	return (Node *) makeFuncCall(name, name_arguments(call, slots),
								 COERCE_EXPLICIT_CALL, call->span.start);
}

Node *
function_bind(Binder *binder, const Scope *scope, const Syntax *call)
{
	List *arguments = NIL;
	Node *result;
	ListCell *cell;

	reject_mistaken_call(binder, call);
	foreach(cell, call->operands)
		arguments = lappend(arguments,
							scalar_bind(binder, scope, lfirst(cell)));
	if (calls(call, "num") && list_length(arguments) == 1)
		return bind_num(binder, call, linitial(arguments));

	result = scalar_transform(binder, make_call(call, scalar_slots(arguments)),
							  arguments);
	if (IsA(result, Aggref))
		ereport(ERROR, errcode(ERRCODE_GROUPING_ERROR),
				errmsg("aggregate functions are only allowed in a view"),
				errhint("%s", calls(call, "min") || calls(call, "max") ?
								  "For two values, write least(a, b) or "
								  "greatest(a, b)." :
								  SUM_HINT),
				source_errposition(call->span.start));
	if (IsA(result, FuncExpr) && ((FuncExpr *) result)->funcretset)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("set-returning functions are only allowed in a view"),
				errhint("Write view v as (SELECT %s), and use v as an atom.",
						source_excerpt(call->span)),
				source_errposition(call->span.start));
	return result;
}
