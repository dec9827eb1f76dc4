/*
 * parallel.c
 *	  Finding rows, or columns, that are multiples of one another.
 *
 * A hash table holds one line of each shape.  A line that loses an entry is
 * entered anew; its old place does no harm, since a match is always confirmed
 * on the entries that are left.
 */
#include "postgres.h"

#include <float.h>

#include "common/hashfn.h"

#include "reduce/presolver.h"
#include "util/budget.h"

typedef struct Shape
{
	int line;
	uint32 hash;
	char status;
} Shape;

static bool are_parallel(Parallels *parallels, int first, int second);

#define SH_PREFIX shapes
#define SH_ELEMENT_TYPE Shape
#define SH_KEY_TYPE int
#define SH_KEY line
#define SH_HASH_KEY(table, line) hash_line((table)->private_data, line)
#define SH_EQUAL(table, a, b) are_parallel((table)->private_data, a, b)
#define SH_STORE_HASH
#define SH_GET_HASH(table, shape) (shape)->hash
#define SH_SCOPE static inline
#define SH_DECLARE

static uint32 hash_line(const Parallels *parallels, int line);

#define SH_DEFINE
#include "lib/simplehash.h"

struct Parallels
{
	Presolver *presolver;
	Lines *lines;
	const Lines *across;
	shapes_hash *shapes; /* NULL until the first use */
	double *scattered;	 /* by line across: all 0 between uses */
};

/* The entry by which a line is divided to give its shape. */
static double
leading_value(const Parallels *parallels, int line)
{
	const Matrix *matrix = &parallels->lines->matrix;
	int least = PG_INT32_MAX;
	double value = 0;

	foreach_entry(k, matrix, line)
	{
		if (matrix->index[k] < least &&
			lines_has(parallels->across, matrix->index[k]))
		{
			least = matrix->index[k];
			value = matrix->value[k];
		}
	}
	return value;
}

/* Entries come in any order, so their hashes are added. */
static uint32
hash_line(const Parallels *parallels, int line)
{
	const Matrix *matrix = &parallels->lines->matrix;
	double leading = leading_value(parallels, line);
	uint32 hash = 0;

	foreach_entry(k, matrix, line)
	{
		float value = (float) (matrix->value[k] / leading);
		uint32 bits;

		memcpy(&bits, &value, sizeof(bits));
		if (lines_has(parallels->across, matrix->index[k]))
			hash += murmurhash32(hash_combine(bits, matrix->index[k]));
	}
	return hash;
}

static bool
are_parallel(Parallels *parallels, int first, int second)
{
	const Lines *lines = parallels->lines;
	const Matrix *matrix = &lines->matrix;
	double ratio;
	bool parallel = true;

	if (lines->length[first] != lines->length[second])
		return false;
	ratio = leading_value(parallels, second) / leading_value(parallels, first);
	foreach_entry(k, matrix, first)
		parallels->scattered[matrix->index[k]] = ratio * matrix->value[k];
	foreach_entry(k, matrix, second)
	{
		int other = matrix->index[k];

		if (lines_has(parallels->across, other))
			parallel &= fabs(parallels->scattered[other] - matrix->value[k]) <=
						2 * DBL_EPSILON * fabs(matrix->value[k]);
	}
	foreach_entry(k, matrix, first)
		parallels->scattered[matrix->index[k]] = 0;
	parallels->presolver->work += matrix_length(matrix, first);
	return parallel;
}

Parallels *
parallels_create(Presolver *presolver, Lines *lines)
{
	Parallels *parallels = palloc0(sizeof(Parallels));

	parallels->presolver = presolver;
	parallels->lines = lines;
	parallels->across = lines == &presolver->rows ? &presolver->columns :
													&presolver->rows;
	return parallels;
}

static void
create_table(Parallels *parallels)
{
	const Lines *lines = parallels->lines;
	int count = 0;

	for (int k = 0; k < lines->shortened.count; k++)
		count += lines->length[lines->shortened.lines[k]] > 0;
	budget_reserve(2 * (Size) count * sizeof(Shape));
	parallels->shapes = shapes_create(CurrentMemoryContext, count, parallels);
	parallels->scattered = alloc0_array(double,
										parallels->across->matrix.nlines);
}

static void
enter_line(Parallels *parallels, int line)
{
	Presolver *presolver = parallels->presolver;
	bool found;
	Shape *shape = shapes_insert(parallels->shapes, line, &found);
	double ratio;

	if (!found || shape->line == line)
		return;
	ratio = leading_value(parallels, line) /
			leading_value(parallels, shape->line);
	if (parallels->lines == &presolver->rows)
		reduce_parallel_rows(presolver, shape->line, line, ratio);
	else
		shape->line = reduce_parallel_columns(presolver, shape->line, line,
											  ratio);
}

/* Reduces the lines that have lost entries since the last call. */
void
parallels_reduce(Parallels *parallels)
{
	Lines *lines = parallels->lines;
	Queue *queue = &lines->shortened;

	if (parallels->shapes == NULL)
		create_table(parallels);
	for (int k = 0; k < queue->count; k++)
	{
		int line = queue->lines[k];

		budget_poll_at(k);
		queue->queued[line] = false;
		if (lines->length[line] <= 0)
			continue;
		parallels->presolver->work += matrix_length(&lines->matrix, line);
		enter_line(parallels, line);
	}
	queue->count = 0;
}
