/*
 * peel.c
 *	  From weights of tuples to weights of a few answers.
 *
 * Answers grow bag by bag.  For each value of a link, the partial answers that
 * have it and the child's tuples that have it weigh the same in all, and are
 * paired off; each pair uses up one or the other.  Both go in ascending order
 * of weight, so that rounding errors end up on the heaviest, where they are
 * noise.
 */
#include "postgres.h"

#include <math.h>

#include "solve/peel.h"
#include "util/budget.h"

/* Weights that differ by less than this share of themselves are the same. */
#define DUST 1e-12

/* A partial answer or a tuple, waiting to be paired. */
typedef struct Piece
{
	int value; /* of the link */
	int number;
	double weight;
} Piece;

typedef struct Peeler
{
	const Tree *tree;
	double dust;
	Answers answers;
	int capacity;
} Peeler;

static inline int
compare_pieces(const Piece *a, const Piece *b)
{
	if (a->value != b->value)
		return a->value < b->value ? -1 : 1;
	if (a->weight != b->weight)
		return a->weight < b->weight ? -1 : 1;
	return a->number - b->number;
}

#include "miscadmin.h"
#define ST_SORT sort_pieces
#define ST_ELEMENT_TYPE Piece
#define ST_COMPARE(a, b) compare_pieces(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static int *
tuples_of(const Peeler *peeler, int answer)
{
	return &peeler->answers.tuples[(int64) answer * peeler->tree->nbags];
}

static int
add_answer(Peeler *peeler, double weight)
{
	Answers *answers = &peeler->answers;

	budget_poll_at(answers->count);
	if (answers->count == peeler->capacity)
	{
		peeler->capacity = budget_count(Max(16, 2 * (int64) answers->count));
		answers->tuples =
			resize_array(answers->tuples, int,
						 (int64) peeler->capacity * peeler->tree->nbags);
		answers->weight = resize_array(answers->weight, double,
									   peeler->capacity);
	}
	answers->weight[answers->count] = weight;
	return answers->count++;
}

/* For each value of a link, one of the tuples on one side that have it. */
static int *
pick_tuples(int nvalues, const int *value, int ntuples)
{
	int *tuple = alloc_array(int, nvalues);

	for (int t = 0; t < ntuples; t++)
	{
		budget_poll_at(t);
		tuple[value[t]] = t;
	}
	return tuple;
}

/* Finds an answer that has the given tuple. */
static void
complete_answer(const Tree *tree, int b, int tuple, int *const *a_parent,
				int *const *a_child, int *tuples)
{
	memset(tuples, -1, tree->nbags * sizeof(int));
	tuples[b] = tuple;
	for (; b > 0; b = tree->bags[b].parent)
		tuples[tree->bags[b].parent] =
			a_parent[b][tree->bags[b].link.child_value[tuples[b]]];
	for (b = 1; b < tree->nbags; b++)
	{
		const Bag *bag = &tree->bags[b];

		if (tuples[b] < 0)
			tuples[b] = a_child[b][bag->link.parent_value[tuples[bag->parent]]];
	}
}

/* Lists answers of negative weight until no tuple has any left. */
static void
peel_negatives(Peeler *peeler, double **weight)
{
	const Tree *tree = peeler->tree;
	int **a_parent = alloc_array(int *, tree->nbags);
	int **a_child = alloc_array(int *, tree->nbags);

	for (int b = 1; b < tree->nbags; b++)
	{
		const Bag *bag = &tree->bags[b];

		a_parent[b] = pick_tuples(bag->link.nvalues, bag->link.parent_value,
								  tree->bags[bag->parent].ntuples);
		a_child[b] = pick_tuples(bag->link.nvalues, bag->link.child_value,
								 bag->ntuples);
	}
	for (int b = 0; b < tree->nbags; b++)
	{
		for (int t = 0; t < tree->bags[b].ntuples; t++)
		{
			double debt = -weight[b][t];
			int *tuples;

			if (debt <= 0)
				continue;
			tuples = tuples_of(peeler, add_answer(peeler, -debt));
			complete_answer(tree, b, t, a_parent, a_child, tuples);
			for (int c = 0; c < tree->nbags; c++)
			{
				double *left = &weight[c][tuples[c]];

				*left = fabs(*left + debt) <= DUST * debt ? 0 : *left + debt;
			}
		}
	}
}

/*
 * Extends the partial answers of one link value by the tuples of bag b that
 * have it.  An answer that needs several tuples is split.
 */
static void
pair_off(Peeler *peeler, int b, const Piece *answer, const Piece *last_answer,
		 const Piece *tuple, const Piece *last_tuple)
{
	double wanted = answer->weight;
	double offered = tuple->weight;

	while (answer <= last_answer)
	{
		double dust = peeler->dust * Max(answer->weight, tuple->weight);
		bool last = answer == last_answer;

		if (tuple < last_tuple && (last || wanted > offered + dust) &&
			wanted > offered)
		{
			int part = add_answer(peeler, offered);

			memcpy(tuples_of(peeler, part), tuples_of(peeler, answer->number),
				   b * sizeof(int));
			tuples_of(peeler, part)[b] = tuple->number;
			wanted -= offered;
			offered = (++tuple)->weight;
			continue;
		}
		tuples_of(peeler, answer->number)[b] = tuple->number;
		peeler->answers.weight[answer->number] = wanted;
		offered -= wanted;
		if (offered <= dust && tuple < last_tuple)
			offered = (++tuple)->weight;
		if (++answer <= last_answer)
			wanted = answer->weight;
	}
}

static int
run_end(const Piece *pieces, int count, int first, int value)
{
	while (first < count && pieces[first].value == value)
		first++;
	return first;
}

/* Extends the answers from the first on by bag b.  Dead ends get weight 0. */
static void
extend_answers(Peeler *peeler, int first, int b, const double *weight)
{
	const Bag *bag = &peeler->tree->bags[b];
	Piece *answers = alloc_array(Piece, peeler->answers.count - first);
	Piece *tuples = alloc_array(Piece, bag->ntuples);
	int nanswers = 0;
	int ntuples = 0;

	for (int a = first; a < peeler->answers.count; a++)
	{
		if (peeler->answers.weight[a] == 0)
			continue;
		answers[nanswers++] =
			(Piece){bag->link.parent_value[tuples_of(peeler, a)[bag->parent]],
					a, peeler->answers.weight[a]};
		peeler->answers.weight[a] = 0;
	}
	for (int t = 0; t < bag->ntuples; t++)
	{
		if (weight[t] > 0)
			tuples[ntuples++] = (Piece){bag->link.child_value[t], t, weight[t]};
	}
	sort_pieces(answers, nanswers);
	sort_pieces(tuples, ntuples);

	for (int v = 0, a = 0, t = 0; v < bag->link.nvalues; v++)
	{
		int a_end = run_end(answers, nanswers, a, v);
		int t_end = run_end(tuples, ntuples, t, v);

		budget_poll_at(v);
		if (a_end > a && t_end > t)
			pair_off(peeler, b, &answers[a], &answers[a_end - 1], &tuples[t],
					 &tuples[t_end - 1]);
		a = a_end;
		t = t_end;
	}
	pfree(answers);
	pfree(tuples);
}

static void
drop_dead_ends(Peeler *peeler)
{
	Answers *answers = &peeler->answers;
	int count = 0;

	for (int a = 0; a < answers->count; a++)
	{
		if (answers->weight[a] == 0)
			continue;
		memmove(tuples_of(peeler, count), tuples_of(peeler, a),
				peeler->tree->nbags * sizeof(int));
		answers->weight[count++] = answers->weight[a];
	}
	answers->count = count;
}

/* Takes the tree's weights from *x, and leaves that after them. */
static Answers
peel_tree(const Tree *tree, const double **x)
{
	Peeler peeler = {.tree = tree, .dust = DUST};
	double **weight = alloc_array(double *, tree->nbags);
	int first;

	for (int b = 0; b < tree->nbags; b++)
	{
		weight[b] = copy_array(*x, double, tree->bags[b].ntuples);
		*x += tree->bags[b].ntuples;
	}
	if (tree->domain == DOMAIN_FREE)
		peel_negatives(&peeler, weight);

	first = peeler.answers.count;
	for (int t = 0; t < tree->bags[0].ntuples; t++)
	{
		if (weight[0][t] > 0)
		{
			int answer = add_answer(&peeler, weight[0][t]);

			tuples_of(&peeler, answer)[0] = t;
		}
	}
	for (int b = 1; b < tree->nbags; b++)
		extend_answers(&peeler, first, b, weight[b]);
	drop_dead_ends(&peeler);

	for (int b = 0; b < tree->nbags; b++)
		pfree(weight[b]);
	pfree(weight);
	return peeler.answers;
}

/* Takes the columns of the factorized LP, and gives answers by tree. */
Answers *
peel_answers(const Instance *instance, const double *x)
{
	Answers *answers = alloc_array(Answers, instance->ntrees);

	for (int q = 0; q < instance->ntrees; q++)
		answers[q] = peel_tree(&instance->trees[q], &x);
	return answers;
}
