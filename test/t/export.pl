# Other solvers read what lpcq_export writes, and find the same optimum.

use strict;
use warnings FATAL => 'all';

use LpcqTest qw(new_node literal load_workload program_of output_of);
use PostgreSQL::Test::Utils;
use Test::More;

my $node      = new_node('export');
my $directory = PostgreSQL::Test::Utils::tempdir();

# The keys would collide, or be read as syntax, if they were written as they are.
load_workload($node, 'delivery', 12);
$node->safe_psql(
	'postgres', q{
	CREATE TABLE item AS
	  SELECT * FROM unnest(ARRAY['x+', 'x-', 'a b', 'a_b', 'é', E'line\nEnd\n', '\ *',
	                             repeat('k', 300), repeat('k', 300) || '2', '', NULL])
	    WITH ORDINALITY AS t(key, n)});

my $items = q{
	query "1e5 st"(k) as item(k, _);
	maximize 100 + sum {item(k, n)} n * weight("1e5 st"(k));
	subject to "end": forall {item(k, n)} 2 * weight("1e5 st"(k)) <= n};

# Each program, its optimum, and the sign of that in an MPS file.
my %programs = (
	'odd keys'       => [ literal($items),           353, -1 ],
	'whole weights'  => [ literal("integer $items"), 335, -1 ],
	'binary weights' => [ literal("binary $items"),  165, -1 ],
	'free weights'   => [
		literal(
			'free query t() as true; minimize weight(t); subject to 4 * weight(t) >= -1'
		),
		-0.25, 1
	],
	'delivery' => [ program_of('delivery'), 101168, 1 ]);

sub glpsol
{
	my ($file, $format) = @_;
	my $option = $format eq 'lp' ? '--lp' : '--freemps';

	output_of($node, 'postgres',
		[ 'glpsol', $option, $file, '--output', "$file.txt" ]);
	return slurp_file("$file.txt") =~
	  /^Status: .*OPTIMAL\nObjective: .* = (\S+)/m;
}

sub clp
{
	my ($file) = @_;

	return output_of($node, 'postgres', [ 'clp', $file, '-solve' ]) =~
	  /^Optimal objective (\S+)/m;
}

for my $name (sort keys %programs)
{
	my ($program, $optimum, $mps_sign) = @{ $programs{$name} };

	for my $method (qw(auto natural))
	{
		for my $format (qw(lp mps))
		{
			my $file     = "$directory/$name $method.$format" =~ tr/ /_/r;
			my $expected = $format eq 'mps' ? $mps_sign * $optimum : $optimum;

			$node->safe_psql(
				'postgres',
				"SET lpcq.method = $method;
				 SELECT lpcq_export($program, format => '$format') \\g $file");
			is((glpsol($file, $format))[0],
				$expected, "$name, $method method: glpsol reads the $format");

			# Clp solves only the relaxation of an integer program.
			is((clp($file))[0],
				$expected, "$name, $method method: Clp reads the $format")
			  if $name !~ /whole|binary/;
		}
	}
}

done_testing();
