/*
 * number.c
 *	  Binds the float8 arithmetic of the objective and the constraints.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"

#include "bind/binder.h"

static Number *bind_operand(Binder *binder, const Scope *scope,
							const Syntax *syntax);

void
number_nonlinear(int location, const char *where)
{
	ereport(ERROR, errcode(ERRCODE_SYNTAX_ERROR),
			errmsg("expression is not linear"),
			where != NULL ?
				errdetail("A weight is %s.", where) :
				errdetail("A weight cannot be in a function's argument, a "
						  "cast, a key or a body."),
			errhint("Weights can be added, and multiplied or divided by "
					"numbers that hold no weight."),
			source_errposition(location));
}

static Number *
make_number(NumberKind kind, Span span)
{
	Number *number = palloc0(sizeof(Number));

	number->kind = kind;
	number->span = span;
	return number;
}

/* Its expression is not a float8 yet, and perhaps not a number at all. */
static Number *
make_scalar(Binder *binder, Node *expr, Span span)
{
	Number *number = make_number(NUMBER_SCALAR, span);

	number->scalar = scalar_make(binder, expr, span);
	return number;
}

static bool
is_numeric(const Number *number)
{
	Oid type = number->kind == NUMBER_SCALAR ?
				   exprType((Node *) number->scalar->expr) :
				   FLOAT8OID;

	return type == UNKNOWNOID || type_is_number(type);
}

static Number *
finish_operand(Binder *binder, const Scope *scope, Number *number)
{
	Scalar *scalar = number->scalar;

	if (number->kind != NUMBER_SCALAR)
		return number;
	if (!is_numeric(number))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("%s is of type %s, not a number",
					   source_excerpt(number->span),
					   format_type_be(exprType((Node *) scalar->expr))),
				errhint("Check the order of the atom's arguments. num() turns "
						"text, money or a boolean into a number."),
				source_errposition(number->span.start));
	scalar->expr = (Expr *) type_convert(binder, (Node *) scalar->expr,
										 FLOAT8OID);

	scalar_widen_if_volatile(scalar, scope);
	number->vars = scalar->vars;
	return number;
}

static void
add_operand(Number *parent, Number *operand)
{
	if (parent->kind == NUMBER_FACTORS && operand->weighted)
	{
		if (operand->inverse)
			number_nonlinear(operand->span.start, "in a divisor");
		if (parent->weighted)
			number_nonlinear(operand->span.start,
							 "multiplied by another weight");
	}
	parent->operands = lappend(parent->operands, operand);
	parent->vars = list_concat_unique_int(parent->vars, operand->vars);
	parent->weighted |= operand->weighted;
}

/*
 * In "day2 - day1 + 5" the first two operands are no numbers, but together they
 * make one.  Leaves to PostgreSQL the shortest start of the chain that does so,
 * and returns the index of the first operand after it.
 */
static int
bind_typed_start(Binder *binder, const Scope *scope, const Syntax *chain,
				 int last_typed, Number **start)
{
	const Syntax *operand = linitial(chain->operands);
	Node *expr = scalar_bind(binder, scope, operand);
	int next = 1;

	while (next < list_length(chain->operands) &&
		   (next <= last_typed || !type_is_number(exprType(expr))))
	{
		operand = list_nth(chain->operands, next++);
		expr = scalar_bind_operator(binder, operand->prefix, expr,
									scalar_bind(binder, scope, operand));
	}
	*start = make_scalar(
		binder, expr,
		(Span){chain->span.start, next == list_length(chain->operands) ?
									  chain->span.end :
									  operand->span.end});
	return next;
}

/* The last operand that is no number, if arithmetic may make it one; or -1. */
static int
find_last_typed(const List *operands)
{
	int last = -1;
	bool weighted = false;
	ListCell *cell;

	foreach(cell, operands)
	{
		const Number *operand = lfirst(cell);

		/*
		 * A weight times a date is better reported as a date that is misplaced.
		 */
		if (operand->weighted && last == 0 && foreach_current_index(cell) == 1)
			return -1;
		weighted |= operand->weighted;
		if (!is_numeric(operand) && !weighted &&
			TypeCategory(exprType((Node *) operand->scalar->expr)) !=
				TYPCATEGORY_STRING)
			last = foreach_current_index(cell);
	}
	return last;
}

static Number *
bind_chain(Binder *binder, const Scope *scope, const Syntax *chain)
{
	Number *number = make_number(chain->kind == SYNTAX_TERMS ? NUMBER_TERMS :
															   NUMBER_FACTORS,
								 chain->span);
	List *operands = NIL;
	int last_typed;
	ListCell *cell;

	foreach(cell, chain->operands)
	{
		const Syntax *syntax = lfirst(cell);
		Number *operand = bind_operand(binder, scope, syntax);

		operand->inverse = operands != NIL && (token_is(syntax->prefix, "-") ||
											   token_is(syntax->prefix, "/"));
		operands = lappend(operands, operand);
	}
	last_typed = find_last_typed(operands);
	if (last_typed >= 0)
	{
		Number *start;
		int next = bind_typed_start(binder, scope, chain, last_typed, &start);

		if (next == list_length(operands))
			return start;
		operands = lcons(start, list_copy_tail(operands, next));
	}
	foreach(cell, operands)
		add_operand(number, finish_operand(binder, scope, lfirst(cell)));
	return number;
}

static Number *
bind_sign(Binder *binder, const Scope *scope, const Syntax *syntax)
{
	Number *operand = bind_operand(binder, scope, linitial(syntax->operands));
	Number *number = make_number(NUMBER_TERMS, syntax->span);

	if (!is_numeric(operand))
		return make_scalar(binder, scalar_bind(binder, scope, syntax),
						   syntax->span);
	operand->inverse = token_is(syntax->token, "-");
	add_operand(number, finish_operand(binder, scope, operand));
	return number;
}

static Number *
bind_sum(Binder *binder, const Scope *outer, const Syntax *syntax)
{
	Number *sum = make_number(NUMBER_SUM, syntax->span);
	Scope scope = {.outer = outer};

	sum->range = body_bind(
		binder, syntax->range,
		syntax->range->has_list ? RANGE_DISTINCT : RANGE_COUNTED, &scope);
	add_operand(sum, number_bind(binder, &scope, linitial(syntax->operands)));
	usage_note_needed(sum->range, sum->vars);
	sum->vars =
		list_union_int(sum->range->context,
					   list_difference_int(sum->vars, sum->range->visible));
	return sum;
}

static Number *
bind_operand(Binder *binder, const Scope *scope, const Syntax *syntax)
{
	binder_count_work(binder, syntax->span.start);
	if (syntax->kind == SYNTAX_TERMS || syntax->kind == SYNTAX_FACTORS)
		return bind_chain(binder, scope, syntax);
	if (syntax->kind == SYNTAX_SIGN)
		return bind_sign(binder, scope, syntax);
	if (syntax->kind == SYNTAX_SUM)
		return bind_sum(binder, scope, syntax);
	if (weight_is_call(syntax))
	{
		Number *number = make_number(NUMBER_WEIGHT, syntax->span);

		weight_bind(binder, scope, syntax, number);
		return number;
	}
	return make_scalar(binder, scalar_bind(binder, scope, syntax),
					   syntax->span);
}

Number *
number_bind(Binder *binder, const Scope *scope, const Syntax *syntax)
{
	return finish_operand(binder, scope, bind_operand(binder, scope, syntax));
}
