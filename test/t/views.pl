# Views that call lpcq themselves, or give other rows each time they are read.

use strict;
use warnings FATAL => 'all';

use LpcqTest qw(new_node literal sql_is optimum_is fails_with);
use Test::More;

my $node = new_node('views');

$node->safe_psql(
	'postgres', q{
	CREATE FUNCTION least_above(bound int) RETURNS float8 LANGUAGE sql
	  RETURN lpcq_solve('integer query t() as true; minimize weight(t);
	                     subject to 0.5 <= weight(t) - $b <= 9',
	                    jsonb_build_object('b', bound));
	CREATE VIEW inner_optimum AS SELECT i, least_above(i) FROM generate_series(1, 4) i;

	CREATE FUNCTION forgiving(i int) RETURNS float8 LANGUAGE plpgsql AS $$
	BEGIN
	  RETURN lpcq_solve('query t() as true; maximize weight(t)');
	EXCEPTION WHEN SQLSTATE 'LP002' THEN
	  RETURN i;
	END$$;
	CREATE VIEW inner_failure AS SELECT i, forgiving(i) FROM generate_series(1, 4) i;

	CREATE VIEW endless AS
	  SELECT 1 AS i, lpcq_solve('maximize sum {endless(_, v)} v');
	CREATE VIEW unstable AS
	  SELECT (random() * 12)::int AS a, (random() * 12)::int::text AS b
	  FROM generate_series(1, 60) WHERE random() < 0.7});

sub capped_by
{
	my ($view) = @_;

	return literal(
		qq{
		query x(i) as $view(i, _);
		maximize weight(x);
		subject to forall {$view(i, most)} weight(x(i)) <= most});
}

optimum_is($node, capped_by('inner_optimum'), 14, 'a view that calls lpcq');
optimum_is($node, capped_by('inner_failure'),
	10, 'a view that catches an error of lpcq');
optimum_is(
	$node, literal('maximize least_above(2)'),
	3,     'a coefficient that calls lpcq');
fails_with(
	$node, 'SELECT lpcq_solve(' . capped_by('endless') . ')',
	54001, 'a view that calls lpcq without end');

# Any verdict will do, since no two reads agree; an internal error will not.
my $unstable = literal(
	q{
	query x(a, b, c, d) as unstable(a, b), unstable(c, b), unstable(c, d), a <> c;
	query y(a, c) as unstable(a, b), unstable(c, b), unstable(c, d), unstable(a, d);
	maximize sum {unstable(a, b)} a * weight(x(a, b, _, _)) + weight(y);
	subject to
	  forall {unstable(c, d)} weight(x(_, _, c, d)) + weight(y(c, _)) <= 1;
	  forall {unstable(a, _)} sum {unstable(a, b), unstable(c, b)} weight(y(a, c)) <= 9;
	  weight(x) + weight(y) <= 50});

for my $method (qw(auto natural factorized incremental))
{
	sql_is(
		$node, qq{
		SET lpcq.method = $method;
		SELECT count(*) FROM generate_series(1, 25) i,
		  LATERAL lpcq_run($unstable, jsonb_build_object('i', i)),
		  LATERAL (SELECT sum(weight) FROM lpcq_weights($unstable,
		    params => jsonb_build_object('i', i), weighting => 'canonical')) listed
		WHERE status = 'optimal' AND coalesce(sum, 0) < 50.001},
		25, "a view that changes with each read, $method method");
}

done_testing();
