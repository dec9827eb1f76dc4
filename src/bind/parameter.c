/*
 * parameter.c
 *	  Turns $name into the SQL literal of its JSON value.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "utils/builtins.h"

#include "bind/binder.h"
#include "util/jsonb.h"
#include "util/spelling.h"

Node *
parameter_value(Binder *binder, const Token *token)
{
	JsonbValue *value = getKeyJsonValueFromContainer(
		&binder->params->root, token->text, (int) strlen(token->text), NULL);
	A_Const *literal = makeNode(A_Const);
	Const *container;

	binder_count_work(binder, token->span.start);
	if (value == NULL)
		ereport(
			ERROR, errcode(ERRCODE_UNDEFINED_PARAMETER),
			errmsg("parameter \"%s\" is not given", token->text),
			spelling_errhint(
				token->text, jsonb_key_list(binder->params),
				psprintf("Pass it as params => '{\"%s\": ...}'.", token->text)),
			source_errposition(token->span.start));
	literal->location = token->span.start;
	switch (value->type)
	{
		case jbvNull:
			literal->isnull = true;
			break;
		case jbvBool:
			literal->val.boolval = *makeBoolean(value->val.boolean);
			break;
		case jbvString:
			literal->val.sval = *makeString(jsonb_value_text(value));
			break;
		case jbvNumeric:
			/* A Float that fits becomes an integer, as in SQL. */
			literal->val.fval = *makeFloat(jsonb_value_text(value));
			break;
		default:
			container = makeConst(JSONBOID, -1, InvalidOid, -1,
								  JsonbPGetDatum(JsonbValueToJsonb(value)),
								  false, false);
			container->location = token->span.start;
			return (Node *) container;
	}
	return (Node *) make_const(binder->pstate, literal);
}
