/*
 * typography.c
 *	  Characters that come with text pasted from a document.
 */
#include "postgres.h"

#include "parse/typography.h"

#define SINGLE_QUOTE_HINT "Write a string between straight quotes: 'text'."
#define DOUBLE_QUOTE_HINT                                                      \
	"Use straight quotes: 'text' for a string, \"Name\" for a name."

static const Glyph glyphs[] = {
	{0x0085, 0x0085, " "},
	{0x00A0, 0x00A0, " "}, /* no-break space */
	{0x2000, 0x200F, " "}, /* spaces of every width, direction marks */
	{0x2028, 0x202F, " "},
	{0x205F, 0x2060, " "},
	{0x3000, 0x3000, " "},
	{0xFEFF, 0xFEFF, " "}, /* byte-order mark */
	{0x2212, 0x2212, "-"},
	{0x2260, 0x2260, "<>"},
	{0x2264, 0x2264, "<="},
	{0x2265, 0x2265, ">="},
	{0x2018, 0x201B, NULL, "curly quote", SINGLE_QUOTE_HINT},
	{0x201C, 0x201F, NULL, "curly quote", DOUBLE_QUOTE_HINT},
	{0x00AB, 0x00AB, NULL, "angle quote", DOUBLE_QUOTE_HINT},
	{0x00BB, 0x00BB, NULL, "angle quote", DOUBLE_QUOTE_HINT},
	{0x00B4, 0x00B4, NULL, "acute accent", SINGLE_QUOTE_HINT},
	{0x2010, 0x2015, NULL, "dash", "Write - to subtract, -- for a comment."},
	{0x00AD, 0x00AD, NULL, "soft hyphen", "It is invisible: retype the word."},
	{0x00B7, 0x00B7, NULL, "middle dot", "Write * to multiply."},
	{0x00D7, 0x00D7, NULL, "multiplication sign", "Write * to multiply."},
	{0x22C5, 0x22C5, NULL, "dot operator", "Write * to multiply."},
	{0x00F7, 0x00F7, NULL, "division sign", "Write / to divide."},
	{0x2026, 0x2026, NULL, "ellipsis", "Write out what it stands for."},
	{0x2200, 0x2200, NULL, "quantifier", "Write forall {...}."},
	{0x2211, 0x2211, NULL, "summation sign", "Write sum {...}."},
	{0xFF01, 0xFF5E, NULL, "full-width character", "Retype it in ASCII."},
	{0xFFFD, 0xFFFD, NULL, "replacement character",
	 "The text was decoded in the wrong encoding; save it as UTF-8."},
};

/* The code point of the character at the start of the text; 0 if unknown. */
static pg_wchar
decode(const char *text, int *length)
{
	int encoding = GetDatabaseEncoding();
	int available = (int) strnlen(text, MAX_MULTIBYTE_CHAR_LEN);

	/* Text without an encoding is most likely UTF-8, and else Latin-1. */
	if (encoding == PG_UTF8 || encoding == PG_SQL_ASCII)
	{
		*length = pg_encoding_verifymbchar(PG_UTF8, text, available);
		if (*length > 0)
			return utf8_to_unicode((const unsigned char *) text);
		*length = 1;
		return (unsigned char) *text;
	}
	*length = Min(pg_encoding_mblen(encoding, text), available);
	if (encoding == PG_MULE_INTERNAL)
		return 0;
	return utf8_to_unicode((unsigned char *) pg_server_to_any(
		pnstrdup(text, *length), *length, PG_UTF8));
}

/*
 * Looks at the character, not ASCII, that the text starts with.  NULL means
 * that it is a letter of a name, as in SQL.
 */
const Glyph *
typography_lookup(const char *text, int *length, pg_wchar *code)
{
	*code = decode(text, length);
	for (size_t i = 0; i < lengthof(glyphs); i++)
		if (glyphs[i].first <= *code && *code <= glyphs[i].last)
			return &glyphs[i];
	return NULL;
}
