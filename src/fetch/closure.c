/*
 * closure.c
 *	  Closes a program over the database (the paper's section 5).
 *
 * The queries come first, so that every total has its number by the time the
 * objective and the constraints ask for it.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "utils/memutils.h"

#include "fetch/fetcher.h"
#include "model/matrix.h"
#include "util/budget.h"

/* A row without weights holds within this share of its largest term. */
#define CONSTANT_TOLERANCE 1e-9

/* The work runs in a scratch context, and copies out what the closure keeps. */
typedef struct Closer
{
	Fetcher fetcher;
	Closure *closure;
	MemoryContext kept;
	MemoryContext scratch;
	bool keep_sides;
} Closer;

static void
begin_part(Closer *self, const char *role, const char *owner)
{
	cache_trim(&self->fetcher);
	self->fetcher.role = role;
	self->fetcher.owner = owner;
	self->fetcher.frame = NULL;
}

static void
close_query(Closer *self, const QueryPlan *plan)
{
	Instance *instance = &self->closure->instance;
	QueryTree *tree;
	List *bags;
	ListCell *cell;

	begin_part(self, "term", psprintf("query \"%s\"", plan->query->name));
	bags = tree_fetch_bags(&self->fetcher, plan);

	MemoryContextSwitchTo(self->kept);
	tree = palloc0(sizeof(QueryTree));
	tree->plan = plan;
	tree->number = instance->ntrees++;
	foreach(cell, bags)
		tree->bags = lappend(tree->bags, table_copy(lfirst(cell)));
	MemoryContextReset(self->scratch);
	instance->trees[tree->number] = tree_link(&self->fetcher, tree);
	self->closure->trees = lappend(self->closure->trees, tree);
	MemoryContextSwitchTo(self->scratch);
}

/* Returns the costs, as one line that outlives the scratch context. */
static Matrix
close_objective(Closer *self, const Number *objective)
{
	const Table *unit = table_create(NIL, 1);
	Terms terms = terms_start();
	const Amount *constant;
	Matrix costs;

	begin_part(self, "constant", "the objective");
	constant = number_close(&self->fetcher, objective, unit, &terms);
	if (constant != NULL && isinf(constant->value))
		witness_error(&self->fetcher, FLAW_INFINITE, objective->span, unit, 0);
	self->closure->instance.constant = constant != NULL ? constant->value : 0;

	MemoryContextSwitchTo(self->fetcher.context);
	costs = terms_collect(&self->fetcher, &terms, 0, objective->span, unit);
	MemoryContextSwitchTo(self->scratch);
	MemoryContextReset(self->scratch);
	return costs;
}

static inline Amount
constant_at(const Amount *constants, int row)
{
	return constants != NULL ? constants[row] : amount_of(0);
}

/* Appends the terms of one side, and returns its constants. */
static Amount *
close_side(Closer *self, const Number *number, const Table *keys, Terms *terms,
		   Side *side)
{
	int first = terms->count;
	Amount *constants = number_close(&self->fetcher, number, keys, terms);

	if (self->keep_sides)
	{
		MemoryContext caller = MemoryContextSwitchTo(self->kept);

		side->terms = terms_collect(&self->fetcher, terms, first, number->span,
									keys);
		side->constant = alloc_array(double, keys->nrows);
		for (int row = 0; row < keys->nrows; row++)
			side->constant[row] = constant_at(constants, row).value;
		MemoryContextSwitchTo(caller);
	}
	return constants;
}

/* Refuses an infinity on the side where nothing could meet it. */
static void
check_infinity(Closer *self, const RowBlock *block, const Number *side,
			   double constant, int row)
{
	const Comparison *comparison = block->comparison;
	bool is_upper = (comparison->sense == SENSE_AT_MOST) ==
					(side == comparison->right);

	if (isinf(constant) &&
		(comparison->sense == SENSE_EQUAL || is_upper != (constant > 0)))
		witness_error(&self->fetcher, FLAW_INFINITE, side->span, block->keys,
					  row);
}

static void
set_bounds(Closer *self, const RowBlock *block, int row, Amount left,
		   Amount right)
{
	const Comparison *comparison = block->comparison;
	Instance *instance = &self->closure->instance;
	int i = block->first_row + row;
	Amount bound;

	check_infinity(self, block, comparison->left, left.value, row);
	check_infinity(self, block, comparison->right, right.value, row);
	left.value = -left.value;
	bound = number_add(&self->fetcher, right, left, comparison->span,
					   block->keys, row);
	if (matrix_length(&instance->rows, i) == 0 && isfinite(bound.largest) &&
		fabs(bound.value) <= CONSTANT_TOLERANCE * bound.largest)
		bound.value = 0;
	instance->lower[i] = comparison->sense == SENSE_AT_MOST ? -INFINITY :
															  bound.value;
	instance->upper[i] = comparison->sense == SENSE_AT_LEAST ? INFINITY :
															   bound.value;
}

/* The new rows' bounds are left to the caller. */
static void
append_rows(Instance *instance, const Matrix *rows)
{
	terms_append_rows(&instance->rows, rows);
	instance->lower = resize_array(instance->lower, double,
								   instance->rows.nlines);
	instance->upper = resize_array(instance->upper, double,
								   instance->rows.nlines);
}

static void
note_cancelled(Closer *self, RowBlock *block, const Terms *terms,
			   const Matrix *rows)
{
	MemoryContextSwitchTo(self->kept);
	for (int k = terms->count - 1; k >= 0; k--)
		if (matrix_length(rows, terms->items[k].row) == 0)
			block->cancelled = bms_add_member(block->cancelled,
											  terms->items[k].row);
	MemoryContextSwitchTo(self->scratch);
}

static void
close_comparison(Closer *self, RowBlock *block)
{
	const Comparison *comparison = block->comparison;
	const Table *keys = block->keys;
	Terms terms = terms_start();
	Amount *left = close_side(self, comparison->left, keys, &terms,
							  &block->left);
	int nleft = terms.count;
	Amount *right = close_side(self, comparison->right, keys, &terms,
							   &block->right);
	Matrix rows;

	terms_negate(&terms, nleft);
	rows = terms_collect(&self->fetcher, &terms, 0, comparison->span, keys);
	note_cancelled(self, block, &terms, &rows);
	pfree(terms.items);
	append_rows(&self->closure->instance, &rows);
	matrix_free(&rows);
	for (int row = 0; row < keys->nrows; row++)
	{
		budget_poll_at(row);
		set_bounds(self, block, row, constant_at(left, row),
				   constant_at(right, row));
	}
	if (left != NULL)
		pfree(left);
	if (right != NULL)
		pfree(right);
}

/* The keys under one more forall, in the closure's memory. */
static Table *
enter_forall(Closer *self, const Body *body, const Table *outer)
{
	Fetcher *fetcher = &self->fetcher;
	const TableJoin *join = range_join(fetcher, body, outer, NIL);
	Table *keys = join_project(join,
							   list_concat_copy(outer->vars, body->visible));
	Frame *frame = palloc(sizeof(Frame));

	*frame = (Frame){body, outer, fetcher->frame};
	fetcher->frame = frame;
	MemoryContextSwitchTo(self->kept);
	keys = table_copy(keys);
	MemoryContextSwitchTo(self->scratch);
	return keys;
}

static RowBlock *
add_block(Closer *self, const Comparison *comparison, const Table *keys)
{
	RowBlock *block;

	MemoryContextSwitchTo(self->kept);
	block = palloc0(sizeof(RowBlock));
	block->comparison = comparison;
	block->keys = table_share(keys, keys->vars, NULL);
	block->first_row = self->closure->instance.rows.nlines;
	self->closure->blocks = lappend(self->closure->blocks, block);
	MemoryContextSwitchTo(self->scratch);
	return block;
}

static void
close_statement(Closer *self, const Statement *statement)
{
	const Table *keys = table_create(NIL, 1);
	int depth = 0;
	ListCell *cell;

	begin_part(self, "bound", NULL);
	foreach(cell, statement->comparisons)
	{
		const Comparison *comparison = lfirst(cell);

		self->fetcher.owner = psprintf("constraint \"%s\"", comparison->name);
		while (depth < comparison->depth)
			keys = enter_forall(self, list_nth(statement->foralls, depth++),
								keys);
		close_comparison(self, add_block(self, comparison, keys));
	}
	MemoryContextReset(self->scratch);
}

/* Each shared sum is the weight of one answer of a free query of its own. */
static void
add_shared_sums(Instance *instance, const Matrix *definitions)
{
	int count = definitions->nlines;
	Tree *tree = &instance->trees[instance->ntrees++];

	*tree = (Tree){.domain = DOMAIN_FREE, .nbags = 1, .nmarginals = 1};
	tree->bags = alloc_array(Bag, 1);
	tree->bags[0] = (Bag){.ntuples = count, .parent = -1};
	tree->marginals = alloc_array(Marginal, 1);
	tree->marginals[0] = (Marginal){.ngroups = count,
									.first_total = instance->ntotals - count,
									.group = alloc_array(int, count)};
	append_rows(instance, definitions);
	for (int k = 0; k < count; k++)
	{
		tree->marginals[0].group[k] = k;
		instance->lower[instance->nconstraints + k] = 0;
		instance->upper[instance->nconstraints + k] = 0;
	}
}

static void
finish_instance(Instance *instance, const Fetcher *fetcher, const Matrix *costs)
{
	instance->maximize = fetcher->program->maximize;
	instance->ntotals = fetcher->ntotals;
	instance->nconstraints = instance->rows.nlines;
	instance->cost = alloc0_array(double, instance->ntotals);
	foreach_entry(k, costs, 0)
		instance->cost[costs->index[k]] = costs->value[k];
	if (fetcher->definitions.nlines > 0)
		add_shared_sums(instance, &fetcher->definitions);
}

static void
start_fetcher(Fetcher *fetcher, Codebook *codebook)
{
	const Program *program = codebook->program;

	fetcher->program = program;
	fetcher->codebook = codebook;
	fetcher->context = AllocSetContextCreate(CurrentMemoryContext, "lpcq fetch",
											 ALLOCSET_DEFAULT_SIZES);
	MemoryContextSwitchTo(fetcher->context);
	fetcher->scan_context = AllocSetContextCreate(
		fetcher->context, "lpcq scans", ALLOCSET_DEFAULT_SIZES);
	fetcher->econtext = CreateStandaloneExprContext();
	fetcher->econtext->ecxt_param_exec_vals =
		alloc0_array(ParamExecData, list_length(program->variables));
	fetcher->totals = alloc0_array(TotalIndex *, list_length(program->queries));
	fetcher->places = alloc_array(int, 0);
	matrix_init(&fetcher->definitions, 0, 0);
}

static Closure *
create_closure(const Program *program, int ntrees)
{
	Closure *closure = palloc0(sizeof(Closure));
	Instance *instance = &closure->instance;

	closure->codebook = codebook_create(program);
	instance->trees = alloc_array(Tree, ntrees + 1);
	instance->lower = alloc_array(double, 0);
	instance->upper = alloc_array(double, 0);
	matrix_init(&instance->rows, 0, 0);
	return closure;
}

/* Runs all the SQL that the program needs, and none is run afterwards. */
Closure *
closure_fetch(const Program *program, const List *plans, bool keep_sides)
{
	Closer self = {.closure = create_closure(program, list_length(plans)),
				   .kept = CurrentMemoryContext,
				   .keep_sides = keep_sides};
	Matrix costs;
	ListCell *cell;

	start_fetcher(&self.fetcher, self.closure->codebook);
	self.scratch = AllocSetContextCreate(self.fetcher.context, "lpcq statement",
										 ALLOCSET_DEFAULT_SIZES);
	MemoryContextSwitchTo(self.scratch);

	budget_set_phase("reading and joining");
	foreach(cell, plans)
		close_query(&self, lfirst(cell));
	budget_set_phase("building constraints");
	costs = close_objective(&self, program->objective);
	foreach(cell, program->statements)
		close_statement(&self, lfirst(cell));

	MemoryContextSwitchTo(self.kept);
	finish_instance(&self.closure->instance, &self.fetcher, &costs);
	FreeExprContext(self.fetcher.econtext, true);
	MemoryContextDelete(self.fetcher.context);
	return self.closure;
}

/* NULL if the program never weighs the query. */
const QueryTree *
closure_find_tree(const Closure *closure, const QueryDef *query)
{
	ListCell *cell;

	foreach(cell, closure->trees)
		if (((QueryTree *) lfirst(cell))->plan->query == query)
			return lfirst(cell);
	return NULL;
}

/* The block that has one of the user's rows. */
const RowBlock *
closure_find_block(const Closure *closure, int row)
{
	int low = 0;
	int high = list_length(closure->blocks) - 1;

	while (low < high)
	{
		int middle = (low + high + 1) / 2;

		if (((RowBlock *) list_nth(closure->blocks, middle))->first_row <= row)
			low = middle;
		else
			high = middle - 1;
	}
	return list_nth(closure->blocks, low);
}
