# Calls in a read-only transaction and on hot standbys, and scenarios spread over them.

use strict;
use warnings FATAL => 'all';

use LpcqTest
  qw(new_node new_standby literal load_workload program_of sql_is optimum_is);
use Test::More;

my $primary  = new_node('primary', allows_streaming => 1);
my $delivery = program_of('delivery');

load_workload($primary, 'delivery', 12);
$primary->safe_psql(
	'postgres', q{
	CREATE TABLE item AS SELECT i, i AS value FROM generate_series(1, 4) i;
	CREATE TABLE scenario AS
	  SELECT id, jsonb_build_object('most', id - 2) AS params
	  FROM generate_series(1, 6) id});

my @standbys = map { new_standby("standby_$_", $primary) } 1, 2;

my $every_function = qq{
	SELECT round(lpcq_solve(p)), (lpcq_run(p)).status,
	       lpcq_weight(p, 'dlr', '{}') > 0,
	       EXISTS (SELECT FROM lpcq_weights(p, weighting => 'canonical')),
	       EXISTS (SELECT FROM lpcq_answers(p, 'dlr')
	                 AS (f text, w text, b text, o text, weight float8)),
	       EXISTS (SELECT FROM lpcq_constraints(p)),
	       NOT EXISTS (SELECT FROM lpcq_diagnose(p)),
	       EXISTS (SELECT FROM lpcq_explain(p, run => true)),
	       EXISTS (SELECT FROM lpcq_export(p))
	FROM (VALUES ($delivery)) program(p)};
my $all_well = '101168|optimal|t|t|t|t|t|t|t';

sql_is(
	$primary,  "BEGIN READ ONLY; $every_function",
	$all_well, 'every function works in a read-only transaction');
sql_is($standbys[0], $every_function, $all_well,
	'every function works on a hot standby');
sql_is(
	$primary,
	"BEGIN; SELECT round(lpcq_solve($delivery));
	 SELECT pg_current_xact_id_if_assigned() IS NULL; SHOW transaction_read_only",
	"101168\nt\noff",
	'a call takes no transaction ID, and leaves its transaction writable');

my $best_items = literal(
	q{
	query x(i) as item(i, _);
	maximize sum {item(i, v)} v * weight(x(i));
	subject to weight(x) <= $most; forall {item(i, _)} weight(x(i)) <= 1});
my $scenarios = qq{
	SELECT string_agg(coalesce(round(objective)::text, status), ' ' ORDER BY id)
	FROM scenario, LATERAL lpcq_run($best_items, params)};

sql_is(
	$primary, $scenarios,
	'infeasible 0 4 7 9 10',
	'one query runs a table of scenarios');

my @sessions = map { $_->background_psql('postgres') } @standbys;
$sessions[$_]
  ->query_until(qr/sent/, "\\echo sent\n$scenarios WHERE id % 2 = $_ \\gset\n")
  for 0, 1;
is_deeply(
	[ map { scalar $_->query_safe('\echo :string_agg') } @sessions ],
	[ '0 7 10', 'infeasible 4 9' ],
	'two standbys share the scenarios');
$_->quit for @sessions;

$primary->safe_psql('postgres', 'UPDATE route SET cost = 2 * cost');
$primary->wait_for_catchup($standbys[0]);
optimum_is($standbys[0], $delivery, 2 * 101168,
	'a standby solves over what it has replayed');

done_testing();
