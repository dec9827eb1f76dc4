/*
 * syntax.h
 *	  The program as written: no name in it has been looked up.
 */
#ifndef LPCQ_SYNTAX_H
#define LPCQ_SYNTAX_H

#include "model/instance.h"
#include "parse/lexer.h"

typedef enum SyntaxKind
{
	SYNTAX_LITERAL,
	SYNTAX_PARAMETER,
	SYNTAX_NAME,
	SYNTAX_ANY,	 /* _ */
	SYNTAX_CALL, /* of a function, or weight(); or the atom inside that */
	SYNTAX_CAST,
	SYNTAX_SIGN,
	SYNTAX_TERMS,	/* a + b - c; a chain is flat, however long */
	SYNTAX_FACTORS, /* a * b / c */
	SYNTAX_SUM,

	/* The rest are items of a body. */
	SYNTAX_ATOM,
	SYNTAX_COMPARE, /* also a comparison in a constraint */
	SYNTAX_IS_NULL,
	SYNTAX_IN
} SyntaxKind;

typedef struct Syntax
{
	SyntaxKind kind;
	Span span;
	List *operands;		/* or arguments */
	const Token *token; /* the name or the operator */
	const char *schema;
	bool negated; /* IS NOT NULL, NOT IN */
	A_Const *literal;
	TypeName *type;
	struct RangeSyntax *range;

	/*
	 * What precedes it in its parent: "+", "/" and so on, or a column's name.
	 */
	const Token *prefix;
} Syntax;

typedef struct RangeSyntax
{
	bool has_list;
	List *names; /* Tokens */
	List *items;
} RangeSyntax;

typedef enum DefinitionKind
{
	DEFINITION_QUERY,
	DEFINITION_VIEW,
	DEFINITION_DECOMPOSE
} DefinitionKind;

typedef struct DefinitionSyntax
{
	DefinitionKind kind;
	const Token *name;
	WeightDomain domain;
	RangeSyntax query; /* the head as the list, and the body */
	Fragment *view;
	List *bags; /* each a List of Tokens */
} DefinitionSyntax;

/* A forall, which holds for all later steps, or one comparison. */
typedef struct StepSyntax
{
	RangeSyntax *forall;
	Syntax *comparison;
} StepSyntax;

typedef struct StatementSyntax
{
	int start;
	const Token *label; /* NULL if there is none */
	List *steps;
} StatementSyntax;

typedef struct ProgramSyntax
{
	List *definitions;
	bool maximize;
	Syntax *objective;
	List *statements;
} ProgramSyntax;

extern ProgramSyntax *parse_program(const char *text);

static inline bool
token_is(const Token *token, const char *text)
{
	return (token->kind == TOKEN_WORD || token->kind == TOKEN_SYMBOL) &&
		   strcmp(token->text, text) == 0;
}

static inline bool
syntax_is_equality(const Syntax *syntax)
{
	return syntax->kind == SYNTAX_COMPARE && token_is(syntax->token, "=");
}

#endif
