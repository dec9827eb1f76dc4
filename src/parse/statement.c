/*
 * statement.c
 *	  Parses a program: its definitions, objective and constraints.
 */
#include "postgres.h"

#include "parse/habit.h"
#include "parse/parser.h"
#include "util/spelling.h"

#define MAX_PROGRAM_BYTES (4 * 1024 * 1024)

#define SEMICOLON_HINT "End each statement with a semicolon."

/* The hint for a word that should have been one of these keywords. */
static const char *
keyword_hint(const Token *token, List *keywords, const char *otherwise)
{
	const char *closest = token->kind == TOKEN_WORD ?
							  spelling_closest(token->text, keywords) :
							  NULL;

	return closest != NULL ? psprintf("Perhaps you meant \"%s\".", closest) :
							 otherwise;
}

/* The hint for whatever follows a complete expression by mistake. */
static const char *
hint_after_expression(const Token *token)
{
	const char *text = source_text();
	int gap_start = token[-1].span.end;
	bool new_line = (int) strcspn(text + gap_start, "\r\n") <
					token->span.start - gap_start;

	if (token_is(token, "{"))
		return keyword_hint(token - 1, list_make2("forall", "sum"), NULL);
	if (token_is(token, ","))
		return token[1].kind == TOKEN_LITERAL ?
				   "Write numbers with a decimal point and no separators." :
				   "Join comparisons with \"and\", or end each with a semicolon.";
	if (token_is(token, ")") || token_is(token, "}"))
		return "This bracket has no partner.";
	if (token_is(token, "forall") && !new_line)
		return "Put forall before the comparison, and end each statement with "
			   "a semicolon.";
	if (token->kind == TOKEN_SYMBOL && !token_is(token, "("))
		return NULL;
	if (new_line || token->kind == TOKEN_END || token_is(token + 1, ":"))
		return SEMICOLON_HINT;
	return "Write * for a product, and end each statement with a semicolon.";
}

static void
parse_query(Parser *parser, DefinitionSyntax *definition)
{
	definition->kind = DEFINITION_QUERY;
	definition->name = parser_name(parser, "the query's name");
	parser_expect(
		parser, "(",
		"List the head's variables in round brackets, as in "
		"query q(a, b) as ..., or query t() as true for one unknown.");
	definition->query.has_list = true;
	definition->query.names = parser_names(parser, ")");
	parser_expect(parser, "as", "Write query name(variables) as body.");
	definition->query.items = parse_body(parser);
}

static void
parse_view(Parser *parser, DefinitionSyntax *definition)
{
	const char *hint = "Write view name as (SELECT ...).";
	const Token *first;

	definition->kind = DEFINITION_VIEW;
	definition->name = parser_name(parser, "the view's name");
	parser_expect(parser, "as", hint);
	parser_expect(parser, "(", hint);
	first = parser->next;
	parser_skip_parentheses(parser);
	definition->view = lexer_fragment(first, parser->next - 1);
}

static void
parse_decompose(Parser *parser, DefinitionSyntax *definition)
{
	const char *hint = "Write decompose name as {a, b}, {b, c}.";

	definition->kind = DEFINITION_DECOMPOSE;
	definition->name = parser_name(parser, "a query's name");
	parser_expect(parser, "as", hint);
	do
	{
		parser_expect(parser, "{", hint);
		definition->bags = lappend(definition->bags, parser_names(parser, "}"));
	} while (parser_accept(parser, ","));
}

/* NULL if no definition comes next. */
static DefinitionSyntax *
parse_definition(Parser *parser)
{
	DefinitionSyntax *definition = palloc0(sizeof(DefinitionSyntax));

	definition->domain = parser_accept(parser, "integer") ? DOMAIN_INTEGER :
						 parser_accept(parser, "binary")  ? DOMAIN_BINARY :
						 parser_accept(parser, "free")	  ? DOMAIN_FREE :
															DOMAIN_NONNEGATIVE;
	if (parser_accept(parser, "query"))
		parse_query(parser, definition);
	else if (definition->domain != DOMAIN_NONNEGATIVE)
		parser_error(parser, "\"query\"", NULL);
	else if (parser_accept(parser, "view"))
		parse_view(parser, definition);
	else if (parser_accept(parser, "decompose"))
		parse_decompose(parser, definition);
	else
		return NULL;
	if (!parser_accept(parser, ";"))
		parser_error(parser, "\",\" or \";\"",
					 "Put commas between the parts of a definition, and end it "
					 "with a semicolon.");
	return definition;
}

static void
parse_objective(Parser *parser, ProgramSyntax *program)
{
	program->maximize = parser_accept(parser, "maximize") ||
						parser_accept(parser, "maximise");
	if (!program->maximize && !parser_accept(parser, "minimize") &&
		!parser_accept(parser, "minimise"))
	{
		List *keywords = list_concat(
			list_make5("maximize", "minimize", "query", "view", "decompose"),
			list_make3("integer", "binary", "free"));

		parser_error(parser, "a definition, \"maximize\" or \"minimize\"",
					 keyword_hint(parser->next, keywords,
								  "A program has definitions such as query "
								  "q(a) as t(a), then one objective, then "
								  "\"subject to\" and constraints."));
	}
	program->objective = parse_expression(parser);
	if (token_is(parser->next, ":"))
		parser_error(parser, "\";\"", "An objective has no label.");
}

static bool
is_constraint_operator(const Token *token)
{
	return token_is(token, "<=") || token_is(token, ">=") ||
		   token_is(token, "=");
}

static void
add_step(StatementSyntax *statement, RangeSyntax *forall, Syntax *comparison)
{
	StepSyntax *step = palloc(sizeof(StepSyntax));

	step->forall = forall;
	step->comparison = comparison;
	statement->steps = lappend(statement->steps, step);
}

/* Refuses the comparisons that a body may have but a constraint may not. */
static void
reject_strict_operator(const Parser *parser)
{
	const Token *token = parser->next;
	const char *expected = "\"<=\", \">=\" or \"=\"";

	if (token_is(token, "<") || token_is(token, ">"))
		parser_error(parser, expected,
					 psprintf("A linear program has no strict inequality: "
							  "write %s= instead.",
							  token->text));
	if (token_is(token, "<>") || token_is(token, "!="))
		parser_error(parser, expected,
					 "A linear program cannot require two numbers to differ.");
	if (token_is(token, "=>"))
		parser_error(parser, expected, "Write >= for \"at least\".");
}

static void
parse_comparisons(Parser *parser, StatementSyntax *statement)
{
	const Token *first = parser->next;
	Syntax *left = parse_expression(parser);

	reject_strict_operator(parser);
	if (!is_constraint_operator(parser->next))
	{
		const char *hint = token_is(parser->next, ";") ||
								   parser->next->kind == TOKEN_END ?
							   "A constraint compares two expressions." :
							   hint_after_expression(parser->next);

		if (left->kind == SYNTAX_LITERAL && token_is(first, "true"))
			return;
		if (token_is(first, "query") || token_is(first, "view") ||
			token_is(first, "decompose") || token_is(parser->next, "query"))
			hint = "Definitions come before the objective.";
		else if (token_is(first, "subject"))
			hint = "Write \"subject to\" once, before all constraints.";
		else if (token_is(first, "forall"))
			hint =
				"Put the range in braces, as in forall {orders(b, o, q)} ...";
		parser_error(parser, "\"<=\", \">=\" or \"=\"", hint);
	}
	for (int i = 0; i < 2 && is_constraint_operator(parser->next); i++)
	{
		Syntax *comparison = parse_comparison(parser, left);

		add_step(statement, NULL, comparison);
		left = lsecond(comparison->operands);
		reject_strict_operator(parser);
	}
}

static StatementSyntax *
parse_statement(Parser *parser)
{
	StatementSyntax *statement = palloc0(sizeof(StatementSyntax));

	statement->start = parser->next->span.start;
	if (token_is(parser->next + 1, ":"))
	{
		statement->label = parser_name(parser, "a label");
		parser->next++;
	}
	do
	{
		while (token_is(parser->next, "forall") &&
			   token_is(parser->next + 1, "{"))
		{
			parser_descend(parser);
			parser->next++;
			add_step(statement, parse_range(parser), NULL);
		}
		parse_comparisons(parser, statement);
	} while (parser_accept(parser, "and"));
	parser->depth = 0;
	if (parser->next->kind != TOKEN_END)
		parser_expect(parser, ";", hint_after_expression(parser->next));
	return statement;
}

/* Moves from the objective's end to the first constraint, if there is one. */
static void
parse_subject_to(Parser *parser)
{
	bool ended = parser_accept(parser, ";");

	if (parser->next->kind == TOKEN_END)
		return;
	if (!parser_accept(parser, "subject"))
		parser_error(parser, "\"subject to\" or the end of the program",
					 keyword_hint(parser->next, list_make1("subject"),
								  ended ? "Put definitions before the one "
										  "objective, and constraints after "
										  "\"subject to\"." :
										  hint_after_expression(parser->next)));
	parser_expect(parser, "to", NULL);
	if (token_is(parser->next, ":"))
		parser_error(parser, "a constraint",
					 "Write no colon after \"subject to\".");
}

/* The text must be that of the current Source. */
ProgramSyntax *
parse_program(const char *text)
{
	ProgramSyntax *program = palloc0(sizeof(ProgramSyntax));
	Parser parser = {0};
	DefinitionSyntax *definition;

	if (strlen(text) > MAX_PROGRAM_BYTES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("program is longer than %d bytes", MAX_PROGRAM_BYTES),
				errhint("Keep the data in tables, and range over them with "
						"sum and forall."));
	parser.first = parser.next = lexer_tokenize(text);
	while ((definition = parse_definition(&parser)) != NULL)
		program->definitions = lappend(program->definitions, definition);
	parse_objective(&parser, program);
	parse_subject_to(&parser);
	while (parser.next->kind != TOKEN_END)
		program->statements = lappend(program->statements,
									  parse_statement(&parser));
	habit_check_quotes(parser.first, parser.quoted);
	return program;
}
