/*
 * view.c
 *	  Analyzes the SELECT of a program's own view.
 */
#include "postgres.h"

#include "parser/analyze.h"
#include "parser/parser.h"

#include "bind/binder.h"
#include "util/budget.h"

typedef struct ViewParameters
{
	const Fragment *fragment;
	List *values; /* a Const for each of the fragment's parameters */
} ViewParameters;

static Node *
substitute_parameter(ParseState *pstate, ParamRef *reference)
{
	const ViewParameters *parameters = pstate->p_ref_hook_state;
	ListCell *parameter;
	ListCell *value;

	budget_check();
	forboth(parameter, parameters->fragment->parameters, value,
			parameters->values)
		if (((FragmentParameter *) lfirst(parameter))->location ==
			reference->location)
		{
			Const *constant = copyObjectImpl(lfirst(value));

			constant->location = reference->location;
			return (Node *) constant;
		}
	return NULL;
}

pg_noreturn static void
reject_view(int code, const char *detail)
{
	ereport(ERROR, errcode(code), errmsg("a view must be one plain SELECT"),
			errdetail("%s", detail));
}

Query *
view_bind(Binder *binder, const Fragment *fragment)
{
	ViewParameters parameters = {.fragment = fragment};
	ParseState *pstate = make_parsestate(NULL);
	List *statements;
	Query *query;
	ListCell *cell;

	foreach(cell, fragment->parameters)
		parameters.values = lappend(
			parameters.values,
			parameter_value(binder,
							((FragmentParameter *) lfirst(cell))->token));
	pstate->p_sourcetext = fragment->sql;
	pstate->p_paramref_hook = substitute_parameter;
	pstate->p_ref_hook_state = &parameters;

	source_focus_fragment(fragment->start, fragment->sql);
	statements = raw_parser(fragment->sql, RAW_PARSE_DEFAULT);
	if (list_length(statements) != 1)
		reject_view(ERRCODE_SYNTAX_ERROR,
					statements == NIL ? "This one is empty." :
										"This one has several statements.");
	if (!IsA(linitial_node(RawStmt, statements)->stmt, SelectStmt))
		reject_view(ERRCODE_SYNTAX_ERROR, "This one is another statement.");
	query = transformTopLevelStmt(pstate, linitial(statements));
	if (query->commandType != CMD_SELECT)
		reject_view(ERRCODE_SYNTAX_ERROR, "This one has INTO.");
	if (query->hasModifyingCTE || query->hasForUpdate)
		reject_view(ERRCODE_READ_ONLY_SQL_TRANSACTION,
					"This one writes or locks rows.");
	source_focus(NO_FOCUS);
	free_parsestate(pstate);
	return query;
}
