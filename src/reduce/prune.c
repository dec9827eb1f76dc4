/*
 * prune.c
 *	  Leaving out the tuples of an instance that cheaper ones can stand in for.
 *
 * Two tuples of a bag are alike if no row and no link tells them apart, and
 * only the cheaper is needed.  A bag at the edge of the tree that no row sees
 * thus keeps one tuple for each value of its link.  That link then only adds to
 * the costs of the next bag, and no longer tells its tuples apart.
 */
#include "postgres.h"

#include "model/matrix.h"
#include "reduce/prune.h"
#include "util/budget.h"

typedef struct Pruner
{
	const Instance *instance;
	const bool *used; /* by total: does some row have it? */
	const Tree *tree;

	/* By bag. */
	bool *folded;  /* into its last neighbor */
	double **cost; /* by tuple, with the bags folded into it; NULL if not yet */
	int **origin;
	int *nkept;
} Pruner;

/* The tuples of a bag, in classes of those that are alike so far. */
typedef struct Classes
{
	int ntuples;
	int count;
	int *class; /* by tuple; NULL while there is one class */
} Classes;

/* A link as one of its two bags has it. */
typedef struct LinkEnd
{
	int nvalues;
	const int *value; /* by tuple */
} LinkEnd;

static bool
are_neighbors(const Tree *tree, int b, int other)
{
	return tree->bags[b].parent == other || tree->bags[other].parent == b;
}

static LinkEnd
link_end(const Tree *tree, int b, int neighbor)
{
	const Link *link = &tree->bags[Max(b, neighbor)].link;

	return (LinkEnd){link->nvalues,
					 b > neighbor ? link->child_value : link->parent_value};
}

static int
count_used_groups(const Pruner *pruner, const Marginal *marginal)
{
	int count = 0;

	for (int g = 0; g < marginal->ngroups; g++)
		count += pruner->used[marginal->first_total + g];
	return count;
}

static double *
tuple_costs(Pruner *pruner, int b)
{
	const Tree *tree = pruner->tree;
	int ntuples = tree->bags[b].ntuples;
	double sign = pruner->instance->maximize ? -1 : 1;

	if (pruner->cost[b] != NULL)
		return pruner->cost[b];
	pruner->cost[b] = alloc0_array(double, ntuples);
	for (int m = 0; m < tree->nmarginals; m++)
	{
		const Marginal *marginal = &tree->marginals[m];
		const double *cost = &pruner->instance->cost[marginal->first_total];

		for (int t = 0; marginal->bag == b && t < ntuples; t++)
		{
			budget_poll_at(t);
			pruner->cost[b][t] += sign * cost[marginal->group[t]];
		}
	}
	return pruner->cost[b];
}

/*
 * Splits each class by a number that its tuples have.  Unless told is NULL, it
 * says which numbers count; the others are as good as equal.
 */
static void
split_classes(Classes *classes, int nvalues, const int *value, const bool *told)
{
	int *first;
	int *next;
	int *split;
	int count = 0;

	if (classes->count == classes->ntuples)
		return;
	if (classes->class == NULL)
		classes->class = alloc0_array(int, classes->ntuples);
	first = budget_alloc_filled(classes->count, -1);
	next = alloc_array(int, classes->ntuples);
	split = budget_alloc_filled(nvalues + 1, -1);
	for (int t = classes->ntuples - 1; t >= 0; t--)
	{
		budget_poll_at(t);
		next[t] = first[classes->class[t]];
		first[classes->class[t]] = t;
	}
	for (int c = 0; c < classes->count; c++)
	{
		int first_split = count;

		for (int t = first[c]; t >= 0; t = next[t])
		{
			int v = told == NULL || told[value[t]] ? value[t] : nvalues;

			budget_poll_at(t);
			if (split[v] < first_split)
				split[v] = count++;
			classes->class[t] = split[v];
		}
	}
	classes->count = count;
	pfree(first);
	pfree(next);
	pfree(split);
}

static Classes
classify(const Pruner *pruner, int b)
{
	const Tree *tree = pruner->tree;
	int ntuples = tree->bags[b].ntuples;
	Classes classes = {ntuples, Min(ntuples, 1)};

	for (int m = 0; m < tree->nmarginals; m++)
	{
		const Marginal *marginal = &tree->marginals[m];
		int nused;

		if (marginal->bag != b)
			continue;
		nused = count_used_groups(pruner, marginal);
		if (nused == ntuples)
			classes.count = ntuples;
		else if (nused > 0)
			split_classes(&classes, marginal->ngroups, marginal->group,
						  &pruner->used[marginal->first_total]);
	}
	for (int other = 0; other < tree->nbags; other++)
	{
		if (are_neighbors(tree, b, other) && !pruner->folded[other])
		{
			LinkEnd end = link_end(tree, b, other);

			split_classes(&classes, end.nvalues, end.value, NULL);
		}
	}
	return classes;
}

static void
keep_cheapest(Pruner *pruner, int b)
{
	Classes classes = classify(pruner, b);

	pruner->nkept[b] = classes.count;
	if (classes.count < classes.ntuples)
	{
		const double *cost = tuple_costs(pruner, b);
		int *kept = budget_alloc_filled(classes.count, -1);

		for (int t = 0; t < classes.ntuples; t++)
		{
			int *best = &kept[classes.class != NULL ? classes.class[t] : 0];

			budget_poll_at(t);
			if (*best < 0 || cost[t] < cost[*best])
				*best = t;
		}
		pruner->origin[b] = kept;
	}
	if (classes.class != NULL)
		pfree(classes.class);
}

/* The one neighbor that is left to a bag which no row sees; else -1. */
static int
fold_target(const Pruner *pruner, int b)
{
	const Tree *tree = pruner->tree;
	int target = -1;

	for (int other = 0; other < tree->nbags; other++)
	{
		if (!are_neighbors(tree, b, other) || pruner->folded[other])
			continue;
		if (target >= 0)
			return -1;
		target = other;
	}
	for (int m = 0; m < tree->nmarginals; m++)
	{
		if (tree->marginals[m].bag == b &&
			count_used_groups(pruner, &tree->marginals[m]) > 0)
			return -1;
	}
	return target;
}

/* Adds a bag's least costs to those of its neighbor, if it is at the edge. */
static void
try_fold(Pruner *pruner, int b)
{
	int target = pruner->folded[b] ? -1 : fold_target(pruner, b);
	LinkEnd here;
	LinkEnd there;
	const double *cost;
	double *target_cost;
	double *least;

	if (target < 0)
		return;
	keep_cheapest(pruner, b);
	pruner->folded[b] = true;
	here = link_end(pruner->tree, b, target);
	there = link_end(pruner->tree, target, b);
	cost = tuple_costs(pruner, b);
	target_cost = tuple_costs(pruner, target);
	least = alloc_array(double, here.nvalues);
	for (int v = 0; v < here.nvalues; v++)
		least[v] = INFINITY;
	for (int k = 0; k < pruner->nkept[b]; k++)
	{
		int t = pruner->origin[b] != NULL ? pruner->origin[b][k] : k;

		budget_poll_at(k);
		least[here.value[t]] = cost[t];
	}
	for (int t = 0; t < pruner->tree->bags[target].ntuples; t++)
	{
		budget_poll_at(t);
		target_cost[t] += least[there.value[t]];
	}
	pfree(least);
}

/* Cuts an array by tuple of a bag down to the tuples that are kept. */
static int *
kept_part(const Pruner *pruner, int b, int *array)
{
	int *part;

	if (pruner->origin[b] == NULL)
		return array;
	part = alloc_array(int, pruner->nkept[b]);
	for (int k = 0; k < pruner->nkept[b]; k++)
	{
		budget_poll_at(k);
		part[k] = array[pruner->origin[b][k]];
	}
	return part;
}

static Tree
kept_tree(const Pruner *pruner)
{
	Tree tree = *pruner->tree;

	tree.bags = copy_array(tree.bags, Bag, tree.nbags);
	tree.marginals = copy_array(tree.marginals, Marginal, tree.nmarginals);
	for (int b = 0; b < tree.nbags; b++)
	{
		Bag *bag = &tree.bags[b];

		bag->ntuples = pruner->nkept[b];
		if (b == 0)
			continue;
		bag->link.child_value = kept_part(pruner, b, bag->link.child_value);
		bag->link.parent_value = kept_part(pruner, bag->parent,
										   bag->link.parent_value);
	}
	for (int m = 0; m < tree.nmarginals; m++)
		tree.marginals[m].group = kept_part(pruner, tree.marginals[m].bag,
											tree.marginals[m].group);
	return tree;
}

static Tree
prune_tree(Pruner *pruner)
{
	int nbags = pruner->tree->nbags;

	pruner->folded = alloc0_array(bool, nbags);
	pruner->cost = alloc0_array(double *, nbags);
	pruner->nkept = alloc_array(int, nbags);
	for (int b = nbags - 1; b > 0; b--)
		try_fold(pruner, b);
	for (int b = 0; b < nbags; b++)
		try_fold(pruner, b);
	for (int b = 0; b < nbags; b++)
	{
		if (!pruner->folded[b])
			keep_cheapest(pruner, b);
		if (pruner->cost[b] != NULL)
			pfree(pruner->cost[b]);
	}
	return kept_tree(pruner);
}

Pruned *
prune_instance(const Instance *instance)
{
	Pruned *pruned = palloc(sizeof(Pruned));
	bool *used = alloc0_array(bool, instance->ntotals);

	for (int k = 0; k < matrix_entries(&instance->rows); k++)
	{
		budget_poll_at(k);
		used[instance->rows.index[k]] = true;
	}
	pruned->instance = *instance;
	pruned->instance.trees = copy_array(instance->trees, Tree,
										instance->ntrees);
	pruned->origin = alloc_array(int **, instance->ntrees);
	for (int q = 0; q < instance->ntrees; q++)
	{
		const Tree *tree = &instance->trees[q];
		Pruner pruner = {instance, used, tree};

		pruner.origin = pruned->origin[q] = alloc0_array(int *, tree->nbags);

		/* A binary weight is soon used up, and a free one can go below 0. */
		if (tree->domain == DOMAIN_NONNEGATIVE ||
			tree->domain == DOMAIN_INTEGER)
			pruned->instance.trees[q] = prune_tree(&pruner);
	}
	pfree(used);
	return pruned;
}

/* Turns answers of the pruned instance, by tree, into those of the whole. */
void
prune_restore(const Pruned *pruned, Answers *answers)
{
	for (int q = 0; q < pruned->instance.ntrees; q++)
	{
		int nbags = pruned->instance.trees[q].nbags;

		for (int b = 0; b < nbags; b++)
		{
			const int *origin = pruned->origin[q][b];

			for (int64 a = 0; origin != NULL && a < answers[q].count; a++)
			{
				int *tuple = &answers[q].tuples[a * nbags + b];

				budget_poll_at(a);
				*tuple = origin[*tuple];
			}
		}
	}
}
