/*
 * jsonb_array.c
 *	  A long jsonb array of objects, built an element at a time.
 *
 * pushJsonbValue() would hold all elements as trees, at ten times their size,
 * and then convert them in one step that cannot be cancelled.  So this writes
 * the stored format, which utils/jsonb.h describes.
 */
#include "postgres.h"

#include "util/budget.h"
#include "util/jsonb_array.h"

JsonbArray
jsonb_array_start(void)
{
	JsonbArray array;

	initStringInfo(&array.entries);
	initStringInfo(&array.data);
	return array;
}

/*
 * A container starts on a word, and its length includes the padding before it.
 */
void
jsonb_array_append(JsonbArray *array, const Jsonb *object)
{
	int count = array->entries.len / (int) sizeof(JEntry);
	int start = array->data.len;
	int size = (int) VARSIZE(object) - VARHDRSZ;
	JEntry entry = JENTRY_ISCONTAINER;

	if ((int64) INTALIGN(start) + size + array->entries.len +
			2 * sizeof(JEntry) >
		JENTRY_OFFLENMASK)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg("result exceeds the maximum of %d bytes for a jsonb array",
				   JENTRY_OFFLENMASK),
			errhint(
				"Get it as rows, from lpcq_weights() or lpcq_constraints()."));
	budget_poll();
	budget_reserve(size);
	while (array->data.len != INTALIGN(array->data.len))
		appendStringInfoChar(&array->data, '\0');
	appendBinaryStringInfoNT(&array->data, VARDATA(object), size);
	if (count % JB_OFFSET_STRIDE == 0)
		entry |= JENTRY_HAS_OFF | array->data.len;
	else
		entry |= array->data.len - start;
	appendBinaryStringInfoNT(&array->entries, (char *) &entry, sizeof(entry));
}

/*
 * The data moves up within its own buffer, since fresh pages are slow to get.
 */
Jsonb *
jsonb_array_finish(JsonbArray *array)
{
	int front = (int) offsetof(Jsonb, root.children) + array->entries.len;
	Jsonb *jsonb;

	enlargeStringInfo(&array->data, front);
	jsonb = (Jsonb *) array->data.data;
	memmove(array->data.data + front, array->data.data, array->data.len);
	SET_VARSIZE(jsonb, front + array->data.len);
	jsonb->root.header = JB_FARRAY | (array->entries.len / sizeof(JEntry));
	memcpy(jsonb->root.children, array->entries.data, array->entries.len);
	pfree(array->entries.data);
	budget_poll();
	return jsonb;
}
