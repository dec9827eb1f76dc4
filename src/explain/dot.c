/*
 * dot.c
 *	  An explanation as a graph for Graphviz: a frame for each query's tree.
 */
#include "postgres.h"

#include "explain/explanation.h"
#include "util/spelling.h"

/* For the inside of a quoted label, where \N and &amp; mean something else. */
static char *
escape(const char *text)
{
	StringInfoData escaped;

	initStringInfo(&escaped);
	for (; *text != '\0'; text++)
	{
		if (*text == '"' || *text == '\\')
			appendStringInfo(&escaped, "\\%c", *text);
		else if (*text == '&')
			appendStringInfoString(&escaped, "&amp;");
		else if ((unsigned char) *text < ' ')
			appendStringInfoChar(&escaped, ' ');
		else
			appendStringInfoChar(&escaped, *text);
	}
	return escaped.data;
}

static void
append_rows(Lines *lines, const char *prefix, const List *items)
{
	ListCell *cell;

	foreach(cell, items)
		appendStringInfo(&lines->line, "\\n%s%s", prefix, escape(lfirst(cell)));
}

static void
put_bag(Lines *lines, int query, const BagNote *bag, bool counted)
{
	appendStringInfo(&lines->line, "    q%db%d [label=\"{%s}\\n%s%.15g %s\\n",
					 query, bag->number, escape(spelling_join(bag->variables)),
					 counted ? "" : "about ", bag->tuples,
					 bag->tuples == 1 ? "tuple" : "tuples");
	append_rows(lines, "", bag->atoms);
	append_rows(lines, "", bag->conditions);
	lines_add(lines, "\"];");
	if (bag->parent > 0)
		lines_add(lines, "    q%db%d -> q%db%d [label=\" %s\"];", query,
				  bag->parent, query, bag->number,
				  escape(spelling_join(bag->link)));
}

static void
put_query(Lines *lines, int number, const QueryNote *query, bool counted)
{
	ListCell *cell;

	lines_add(lines, "  subgraph cluster_%d {", number);
	appendStringInfo(&lines->line, "    label=\"%s(%s)\\nwidth %g",
					 escape(query->name), escape(spelling_join(query->head)),
					 query->width);
	if (counted)
		appendStringInfo(&lines->line, ", %.15g join %s", query->results,
						 query->results == 1 ? "result" : "results");
	append_rows(lines, "widened by ", query->widening);
	lines_add(lines, "\";");
	foreach(cell, query->bags)
		put_bag(lines, number, lfirst(cell), counted);
	lines_add(lines, "  }");
}

void
explain_as_dot(const Explanation *explanation, Lines *lines)
{
	ListCell *cell;

	lines_add(lines, "digraph lpcq {");
	lines_add(lines, "  graph [fontname=Helvetica, color=gray];");
	lines_add(
		lines,
		"  node [fontname=Helvetica, shape=box, style=\"rounded,filled\", "
		"fillcolor=aliceblue];");
	lines_add(lines, "  edge [fontname=Helvetica, arrowhead=none];");
	foreach(cell, explanation->queries)
		if (((QueryNote *) lfirst(cell))->bags != NIL)
			put_query(lines, foreach_current_index(cell) + 1, lfirst(cell),
					  explanation->solution != NULL);
	lines_add(lines, "}");
}
