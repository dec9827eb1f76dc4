# Large programs work, and those past a limit are refused at little cost.

use strict;
use warnings FATAL => 'all';

use LpcqTest qw(new_node literal optimum_is fails_with);
use Test::More;

my $node = new_node('limits');

$node->safe_psql(
	'postgres', q{
	CREATE TABLE item AS SELECT generate_series(1, 5000) AS i;
	CREATE TABLE one AS SELECT 1 AS i;
	CREATE TABLE edge AS VALUES (1, 2), (2, 1)});

# The system stops a backend that takes 1 GB or 20 s of processor time.  The
# sanitizers need far more address space, and more time.
my $caps   = $ENV{LPCQ_PRELOAD} ? '--cpu=120' : '--cpu=20 --as=1000000000';
my $capped = qq{
	SELECT pg_backend_pid() \\gset
	\\setenv BACKEND :pg_backend_pid
	\\! prlimit --pid \$BACKEND $caps
};

# A template, with # as each number from 1 to $n and @ as the one before it.
sub repeated
{
	my ($n, $separator, $template) = @_;

	return join $separator,
	  map { $template =~ s/#/$_/gr =~ s/@/$_ - 1/ger } 1 .. $n;
}

my $t     = 'query t() as true;';
my $items = 'query x(i) as item(i);';

for (
	[
		'a sum of 5,000 terms',
		"$items maximize "
		  . repeated(5000, ' + ', '# * weight(x(#))')
		  . ' subject to weight(x) <= 2',
		10000
	],
	[
		'5,000 statements',
		"$items maximize weight(x) subject to "
		  . repeated(5000, ';', 'weight(x(#)) <= 2'),
		10000
	],
	[
		'a query of 30 atoms',
		'query x(v0, v30) as '
		  . repeated(30, ', ', 'edge(v@, v#)')
		  . '; maximize weight(x) subject to forall {edge(a, _)} weight(x(a, _)) <= a',
		3
	],
	[ '50 levels of brackets', 'maximize ' . '(' x 50 . '7' . ')' x 50, 7 ],
	[
		'ten nested sums',
		'maximize ' . repeated(10, ' ', 'sum {edge(a#, _)}') . ' 1', 1024
	])
{
	my ($what, $program, $optimum) = @$_;

	optimum_is($node, literal($program), $optimum, "$what: solved", $capped);
}

my $many = 100_000;
for (
	[ 'a text of 50 MB', 'maximize 1' . ' + 1' x 12_500_000 ],
	[ 'brackets',        'maximize ' . '(' x $many . '1' . ')' x $many ],
	[ 'signs',           'maximize ' . '- ' x $many . '1' ],
	[ 'casts',           'maximize 1' . '::int::float8' x $many ],
	[ 'function calls',  'maximize ' . 'abs(' x $many . '1' . ')' x $many ],
	[
		'nested sums',
		'maximize ' . repeated($many, ' ', 'sum {one(a#)}') . ' 1'
	],
	[
		'nested foralls',
		'maximize 1 subject to '
		  . repeated($many, ' ', 'forall {one(a#)}') . ' true'
	],
	[
		'atoms',
		'query x(a) as ' . repeated($many, ', ', 'one(a)') . '; maximize 1'
	],
	[
		'variables',
		'query x(a0) as one(a0), '
		  . repeated($many, ', ', 'a# = a0')
		  . '; maximize 1'
	])
{
	my ($what, $program) = @$_;

	fails_with($node, "$capped SELECT lpcq_solve(${\literal($program)})",
		'54...', "$what: refused");
}

# Each of these has the optimum 1, but is vast or very deep once written out.
for (
	[
		'queries that double',
		'query q0(a) as one(a);'
		  . repeated(60, '', 'query q#(a) as q@(a), q@(a);')
		  . 'maximize weight(q60) subject to weight(q60) <= 1'
	],
	[
		'assignments that double',
		'maximize sum {one(a0), '
		  . repeated(60, ', ', 'a# = a@ * a@') . '} a60'
	],
	[
		'a product of sums',
		"$t maximize "
		  . repeated(60, ' * ', '(sum {one(a)} 0.5 + sum {one(b)} 0.5)')
		  . ' * weight(t) subject to weight(t) <= 1'
	],
	[ 'a long product', 'maximize ' . repeated($many, ' * ', '1') ],
	[
		'a long expression in a body',
		'maximize sum {one(a), a = ' . repeated($many, ' * ', '1') . '} 1'
	],
	[
		'a long chain of queries',
		'query q0(a) as one(a);'
		  . repeated(20_000, '', 'query q#(a) as q@(a);')
		  . 'maximize sum {q20000(a)} a'
	])
{
	my ($what, $program) = @$_;
	my (undef, $stdout, $stderr) = $node->psql('postgres',
		"\\set VERBOSITY sqlstate\n$capped SELECT lpcq_solve(${\literal($program)})"
	);

	like(
		$stdout . $stderr,
		qr/\A1\z|ERROR:  54...\z/,
		"$what: solved or refused");
}

done_testing();
