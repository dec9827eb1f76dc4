/*
 * matrix.c
 *	  Building and turning sparse matrices.
 */
#include "postgres.h"

#include "model/matrix.h"
#include "util/budget.h"

/* Starts a matrix without lines. */
void
matrix_init(Matrix *matrix, int64 max_lines, int64 max_entries)
{
	matrix->nlines = 0;
	matrix->start = alloc_array(int, budget_count(max_lines) + 1);
	matrix->index = alloc_array(int, budget_count(max_entries));
	matrix->value = alloc_array(double, max_entries);
	matrix->start[0] = 0;
}

void
matrix_free(Matrix *matrix)
{
	pfree(matrix->start);
	pfree(matrix->index);
	pfree(matrix->value);
}

/* Each line of the result has its indexes in ascending order. */
Matrix
matrix_transpose(const Matrix *matrix, int nindexes)
{
	int nentries = matrix_entries(matrix);
	Matrix result;

	matrix_init(&result, nindexes, nentries);
	result.nlines = nindexes;
	memset(result.start, 0, (nindexes + 1) * sizeof(int));
	for (int k = 0; k < nentries; k++)
	{
		budget_poll_at(k);
		result.start[matrix->index[k]]++;
	}
	for (int i = 0; i < nindexes; i++)
		result.start[i + 1] += result.start[i];

	/* Filling backwards turns each line's end into its start. */
	for (int line = matrix->nlines - 1; line >= 0; line--)
	{
		foreach_entry(k, matrix, line)
		{
			int place = --result.start[matrix->index[k]];

			budget_poll_at(k);
			result.index[place] = line;
			result.value[place] = matrix->value[k];
		}
	}
	return result;
}
