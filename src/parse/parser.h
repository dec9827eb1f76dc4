/*
 * parser.h
 *	  What the files of the recursive-descent parser share.
 */
#ifndef LPCQ_PARSER_H
#define LPCQ_PARSER_H

#include "parse/syntax.h"
#include "util/compat.h"

typedef struct Parser
{
	const Token *first;
	const Token *next;
	int depth;
	List *quoted; /* the Tokens of variables in double quotes */
} Parser;

/* parser.c */
extern bool parser_accept(Parser *parser, const char *text);
extern void parser_expect(Parser *parser, const char *text, const char *hint);
extern bool parser_is_name(const Token *token);
extern const Token *parser_name(Parser *parser, const char *what);
extern List *parser_names(Parser *parser, const char *closer);
extern void parser_skip_parentheses(Parser *parser);
extern void parser_descend(Parser *parser);
pg_noreturn extern void parser_error(const Parser *parser, const char *expected,
									 const char *hint);

/* expression.c */
extern Syntax *parse_expression(Parser *parser);
extern Syntax *parse_comparison(Parser *parser, Syntax *left);
extern RangeSyntax *parse_range(Parser *parser);
extern List *parse_body(Parser *parser);

#endif
