/*
 * weighting.c
 *	  From a solution to the weights of a query's answers (the paper's 6.2).
 */
#include "postgres.h"

#include "model/matrix.h"
#include "table/join.h"
#include "util/budget.h"
#include "weighting/weighting.h"

/* Listing a table takes about so many times the room of the table itself. */
#define LISTING_OVERHEAD 4

/* Zero is also what rounding leaves of signed weights that cancel. */
static Table *
without_zeros(const Table *table)
{
	int *verdicts = alloc_array(int, table->nrows);

	for (int row = 0; row < table->nrows; row++)
	{
		Amount weight = table_amount(table, row);

		verdicts[row] = fabs(weight.value) > ROUNDING_NOISE * weight.largest ?
							row :
							NO_ROW;
	}
	return table_keep(table, verdicts);
}

/*
 * The solver's own answers, added up where only existential variables differ.
 */
Table *
weighting_sparse(const QueryTree *tree, const Solution *solution)
{
	const Answers *answers = &solution->answers[tree->number];
	const List *head = tree->plan->query->head;
	int nbags = list_length(tree->bags);
	int *bag = alloc_array(int, list_length(head));
	const int **column = alloc_array(const int *, list_length(head));
	int *codes = alloc_array(int, list_length(head));
	Builder builder = builder_start(head, true, REPEATS_MERGED);

	for (int c = 0; c < list_length(head); c++)
	{
		int var = list_nth_int(head, c);

		bag[c] = plan_find_bag(tree->plan, list_make1_int(var));
		column[c] = table_column(list_nth(tree->bags, bag[c]), var);
	}
	for (int a = 0; a < answers->count; a++)
	{
		budget_poll_at(a);
		for (int c = 0; c < list_length(head); c++)
			codes[c] = column[c][answers->tuples[(int64) a * nbags + bag[c]]];
		builder_append(&builder, codes, amount_of(answers->weight[a]));
	}
	return without_zeros(builder_finish(&builder));
}

/* The tuples of a bag that have weight, each with that weight. */
static Table *
bag_weights(const QueryTree *tree, const Answers *answers, int bag)
{
	const Table *tuples = list_nth(tree->bags, bag);
	int nbags = list_length(tree->bags);
	Amount *weights = alloc0_array(Amount, tuples->nrows);

	for (int a = 0; a < answers->count; a++)
	{
		Amount *sum = &weights[answers->tuples[(int64) a * nbags + bag]];

		budget_poll_at(a);
		*sum = amount_add(*sum, amount_of(answers->weight[a]));
	}
	return without_zeros(table_share(tuples, tuples->vars, weights));
}

/* Each tuple's share of the weight that passes the link to its parent. */
static Table *
shares_of_link(const Table *weights, const Table *parent)
{
	List *shared = list_intersection_int(weights->vars, parent->vars);
	const Table *totals = table_aggregate(weights, shared);
	const int *total = table_lookup(weights, totals, shared);
	Amount *shares = alloc_array(Amount, weights->nrows);

	for (int row = 0; row < weights->nrows; row++)
		shares[row] = amount_of(weights->amounts[row].value /
								totals->amounts[total[row]].value);
	return table_share(weights, weights->vars, shares);
}

/*
 * A join whose amounts multiply to the canonical weights.  The product form
 * would break whole numbers and divide by zero on signed ones.
 */
static TableJoin *
product_form(const QueryTree *tree, const Solution *solution)
{
	TableJoin *join = palloc0(sizeof(TableJoin));
	ListCell *cell;

	if (tree->plan->query->domain != DOMAIN_NONNEGATIVE)
	{
		join_add(join, weighting_sparse(tree, solution));
		return join;
	}
	foreach(cell, tree->plan->bags)
	{
		int parent = ((PlanBag *) lfirst(cell))->parent;
		Table *weights = bag_weights(tree, &solution->answers[tree->number],
									 foreach_current_index(cell));

		join_add(join, parent < 0 ? weights :
									shares_of_link(
										weights, list_nth(tree->bags, parent)));
	}
	return join;
}

static void
check_size(const TableJoin *join, const QueryDef *query)
{
	List *existential = NIL;
	double row_bytes =
		(double) (list_length(query->head) * sizeof(int) + sizeof(Amount));
	double room = (double) budget_memory_left() /
				  (row_bytes * LISTING_OVERHEAD);
	double count = join_count(join, NIL);
	ListCell *cell;

	foreach(cell, join->tables)
		existential = list_concat_unique_int(
			existential,
			list_difference_int(((Table *) lfirst(cell))->vars, query->head));
	if (count > room && existential != NIL)
		count = join_count(join, existential);
	if (count > room)
		ereport(
			ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
			errmsg("canonical weighting of query \"%s\" is too large to list",
				   query->name),
			errdetail(
				"Its %.0f answers need more memory than lpcq.memory_limit allows.",
				count),
			errhint("Ask for the sparse weighting, or for single answers "
					"with lpcq_weight()."));
}

/* The paper's product form, summed over the existential variables. */
Table *
weighting_canonical(const QueryTree *tree, const Solution *solution)
{
	const TableJoin *join = product_form(tree, solution);

	check_size(join, tree->plan->query);
	return without_zeros(join_aggregate(join, tree->plan->query->head, NIL));
}

/* The canonical weight of all answers that agree with the table's one row. */
double
weighting_total(const QueryTree *tree, const Solution *solution,
				const Table *partial)
{
	TableJoin *join = product_form(tree, solution);
	const Table *total;
	ListCell *cell;

	foreach(cell, join->tables)
		lfirst(cell) = table_semijoin(lfirst(cell), partial);
	total = join_aggregate(join, NIL, NIL);
	return total->nrows > 0 ? table_amount(total, 0).value : 0;
}
