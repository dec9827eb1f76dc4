# Small programs on which solvers are known to slip, under each method.

use strict;
use warnings FATAL => 'all';

use LpcqTest qw(new_node literal);
use Test::More;

my $node = new_node('numerics');

$node->safe_psql('postgres', 'CREATE TABLE nothing (i int)');

# Each has its optimum or its status.  X, Y and Z are three plain unknowns.
my @cases = (
	[ 'minimize X subject to X >= 0.0005',                    0.0005 ],
	[ 'minimize X + 2 * Y subject to X + Y >= 0.0005',        0.0005 ],
	[ 'minimize X subject to 1e-9 * X >= 1',                  1e9 ],
	[ 'maximize X subject to X <= 123456789',                 123456789 ],
	[ 'maximize X subject to X + X + 2 * X <= 6',             1.5 ],
	[ 'maximize X + Y subject to X - X + Y <= 2; X <= 3',     5 ],
	[ 'maximize X + Y subject to X + 1e-31 * Y <= 1; Y <= 2', 3 ],
	[ 'maximize Y subject to X + 1e-31 * Y <= 1',             1e31 ],
	[
		'minimize 1e11 * Z + 0.5 * X + 0.75 * Y
		 subject to X + Y + Z >= 10; X - Y <= 2; X + 2 * Y <= 40', 6
	],
	[
		'maximize 3e-9 * X + 2e-9 * Y + 1e-9 * Z
		 subject to X + Y + Z <= 4; X + 3 * Y >= 6; 2 * X + Z <= 7', 11e-9
	],
	[ 'maximize weight(none) + 4 subject to weight(none) <= 1', 4 ],
	[ 'maximize 1 subject to forall {nothing(i)} 0 >= 1',       1 ],
	[ 'minimize X subject to 12 = 13',                          'infeasible' ],
	[ 'minimize X subject to X - X >= 1',                       'infeasible' ],
	[ 'minimize X subject to sum {nothing(i)} i * X >= 5',      'infeasible' ],
	[ 'minimize X subject to weight(none) >= 5',                'infeasible' ],
	[ 'minimize X subject to X >= 0.0005; X <= 0.0004',         'infeasible' ],
	[ 'maximize X subject to Y - Z >= 1; Z - Y >= 1',           'infeasible' ],
	[ 'maximize X + Y subject to X - Y >= 1; Y - X >= 1',       'infeasible' ],
	[ 'maximize X subject to X - X <= 1',                       'unbounded' ],
	[ 'maximize 1e-9 * X - Y subject to X - Z <= 1; Y <= 1',    'unbounded' ]);

my $definitions = 'query none(i) as nothing(i);' . join '',
  map { "query $_() as true;" } qw(x y z);

for (@cases)
{
	my ($text, $expected) = @$_;
	my $program = literal($definitions . $text =~ s/\b([XYZ])\b/weight($1)/gr);
	my $verdict = $expected =~ /^\d/
	  ? "CASE WHEN abs(objective / $expected - 1) < 1e-10 THEN '$expected'
	     ELSE coalesce(objective::text, status) END"
	  : 'status';
	my @methods = qw(auto natural factorized incremental);
	my (undef, $stdout, $stderr) = $node->psql(
		'postgres',
		join '',
		map { "SET lpcq.method = $_; SELECT $verdict FROM lpcq_run($program);" }
		  @methods);

	is( $stdout . $stderr,
		join("\n", ($expected) x @methods),
		$text =~ s/\s+/ /gr);
}

done_testing();
