/*
 * table.c
 *	  Selection, projection and semijoin of tables.
 */
#include "postgres.h"

#include "table/table.h"
#include "util/budget.h"

/* The caller supplies the columns. */
Table *
table_create(const List *vars, int nrows)
{
	Table *table = alloc0_array(Table, 1);

	table->vars = list_copy(vars);
	table->nrows = nrows;
	table->columns = alloc0_array(int *, list_length(vars));
	return table;
}

Table *
table_singleton(int var, int code)
{
	Table *table = table_create(list_make1_int(var), 1);

	table->columns[0] = budget_alloc_filled(1, code);
	return table;
}

/* The same rows with other amounts; the variables must keep them distinct. */
Table *
table_share(const Table *table, const List *vars, Amount *amounts)
{
	Table *shared = table_create(vars, table->nrows);

	for (int c = 0; c < list_length(vars); c++)
		shared->columns[c] = table_column(table, list_nth_int(vars, c));
	shared->amounts = amounts;
	return shared;
}

/* A table that shares nothing, to outlive the original's memory context. */
Table *
table_copy(const Table *table)
{
	Table *copy = table_create(table->vars, table->nrows);

	for (int c = 0; c < list_length(table->vars); c++)
	{
		budget_poll();
		copy->columns[c] = copy_array(table->columns[c], int, table->nrows);
	}
	if (table->amounts != NULL)
		copy->amounts = copy_array(table->amounts, Amount, table->nrows);
	return copy;
}

/* The given rows and columns, without amounts. */
Table *
table_gather(const Table *table, const List *vars, const int *rows, int nrows)
{
	Table *result = table_create(vars, nrows);

	for (int c = 0; c < list_length(vars); c++)
	{
		const int *from = table_column(table, list_nth_int(vars, c));
		int *to = alloc_array(int, nrows);

		for (int i = 0; i < nrows; i++)
		{
			budget_poll_at(i);
			to[i] = from[rows[i]];
		}
		result->columns[c] = to;
	}
	return result;
}

/* The rows whose verdict is not NO_ROW.  Frees the verdicts. */
Table *
table_keep(const Table *table, int *verdicts)
{
	Table *result = unconstify(Table *, table);
	int *rows = verdicts;
	int count = 0;

	for (int row = 0; row < table->nrows; row++)
		if (verdicts[row] != NO_ROW)
			rows[count++] = row;
	if (count < table->nrows)
	{
		result = table_gather(table, table->vars, rows, count);
		if (table->amounts != NULL)
		{
			result->amounts = alloc_array(Amount, count);
			for (int i = 0; i < count; i++)
			{
				budget_poll_at(i);
				result->amounts[i] = table->amounts[rows[i]];
			}
		}
	}
	pfree(verdicts);
	return result;
}

/*
 * Gives the variable these codes, which become the table's.  If it has codes
 * already, keeps the rows on which the two agree.
 */
Table *
table_bind(const Table *table, int var, int *codes)
{
	int ncolumns = list_length(table->vars);
	Table *result;

	if (list_member_int(table->vars, var))
	{
		const int *column = table_column(table, var);

		for (int row = 0; row < table->nrows; row++)
			codes[row] = codes[row] == column[row] ? row : NO_ROW;
		return table_keep(table, codes);
	}
	result = table_create(lappend_int(list_copy(table->vars), var),
						  table->nrows);
	for (int c = 0; c < ncolumns; c++)
		result->columns[c] = table->columns[c];
	result->columns[ncolumns] = codes;
	result->amounts = table->amounts;
	return result;
}

/* A row for each group of a grouping by these variables. */
Table *
table_of_groups(const Table *table, const List *vars, const Grouping *grouping)
{
	if (grouping->ngroups == table->nrows)
		return table_share(table, vars, NULL);
	return table_gather(table, vars, grouping->first, grouping->ngroups);
}

/* The distinct values of the variables, without amounts. */
Table *
table_project(const Table *table, const List *vars)
{
	Grouping grouping;
	Table *result;

	if (list_length(vars) == list_length(table->vars))
		return table_share(table, vars, NULL);
	grouping = table_group(table, vars);
	result = table_of_groups(table, vars, &grouping);
	grouping_free(&grouping);
	return result;
}

/* The distinct values of the variables, each with the sum of its amounts. */
Table *
table_aggregate(const Table *table, const List *vars)
{
	Grouping grouping;
	Table *result;

	if (list_length(vars) == list_length(table->vars))
		return table_share(table, vars, table->amounts);
	grouping = table_group(table, vars);
	result = table_of_groups(table, vars, &grouping);
	result->amounts = alloc0_array(Amount, result->nrows);
	for (int row = 0; row < table->nrows; row++)
	{
		Amount *sum = &result->amounts[grouping.group[row]];

		budget_poll_at(row);
		*sum = amount_add(*sum, table_amount(table, row));
	}
	grouping_free(&grouping);
	return result;
}

/* The rows that agree with some row of the other table. */
Table *
table_semijoin(const Table *table, const Table *other)
{
	List *common = list_intersection_int(table->vars, other->vars);

	return table_keep(table, table_lookup(table, other, common));
}

static bool
has_null(const int *column, int nrows)
{
	bool found = false;

	budget_poll();
	for (int row = 0; row < nrows; row++)
		found |= column[row] == NULL_CODE;
	return found;
}

/* The rows in which none of the variables, if the table has it, is NULL. */
Table *
table_without_nulls(const Table *table, const List *vars)
{
	Table *result = unconstify(Table *, table);

	for (int c = 0; c < list_length(table->vars); c++)
	{
		int *verdicts;

		if (!list_member_int(vars, list_nth_int(table->vars, c)) ||
			!has_null(result->columns[c], result->nrows))
			continue;
		verdicts = alloc_array(int, result->nrows);
		for (int row = 0; row < result->nrows; row++)
			verdicts[row] = result->columns[c][row] != NULL_CODE ? row : NO_ROW;
		result = table_keep(result, verdicts);
	}
	return result;
}
