# Databases that are not in UTF-8.  The client, like this file, is.

use strict;
use warnings FATAL => 'all';

use LpcqTest qw(new_node literal output_of);
use Test::More;

my $node = new_node('encodings');

my $program = literal(
	q{
	query "Été"(clé) as café(clé, _), clé <> 'ß';
	maximize weight("Été");
	subject to limité: forall {café(clé, n)} weight("Été"(clé)) <= n});
my $misspelt = literal(q{query q(é) as café(é, _), cafè(é, _); maximize 1});

for my $encoding (qw(LATIN1 SQL_ASCII EUC_JP))
{
	my $database = lc $encoding;
	my $run      = sub {
		local $ENV{PGCLIENTENCODING} = 'UTF8';
		return output_of($node, $database, [qw(psql -XqAt)], shift);
	};

	$node->safe_psql('postgres',
		"CREATE DATABASE $database ENCODING $encoding TEMPLATE template0");
	$run->(
		q{CREATE EXTENSION lpcq;
		  CREATE TABLE café AS VALUES ('à', 1), ('ñ', 2), ('ß', 4)});

	is( $run->("SELECT * FROM lpcq_weights($program) ORDER BY weight"),
		qq{Été|{"clé": "à"}|1\nÉté|{"clé": "ñ"}|2\n},
		"$encoding: names and keys come back as they went in");
	is( $run->(
			"SELECT name, key FROM lpcq_constraints($program) WHERE rhs = 4"),
		qq{limité|{"n": 4, "clé": "ß"}\n},
		"$encoding: so do labels");
	like($run->("SELECT lpcq_explain($program, format => '$_')"),
		qr/Été/, "$encoding: an explanation as $_")
	  for qw(text json dot);
	like($run->("SELECT lpcq_export($program)"),
		qr/^end$/mi, "$encoding: an export");
	is($run->("SELECT lpcq_solve('maximize\xc2\xa07')"),
		"7\n", "$encoding: a no-break space")
	  if $encoding ne 'EUC_JP';
	like(
		$run->("SELECT lpcq_solve($misspelt)"),
		qr/^ERROR: .*"cafè".*^HINT: .*"café"/ms,
		"$encoding: an error and its hint");

	# SQL_ASCII does not say where characters end, so nothing can count them.
	like($run->("SELECT lpcq_solve($misspelt)"),
		qr/^ {34}\^$/m, "$encoding: the caret is under the misspelt name")
	  if $encoding ne 'SQL_ASCII';
}

done_testing();
