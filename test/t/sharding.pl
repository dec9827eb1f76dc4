# Tables that postgres_fdw spreads over two other servers.

use strict;
use warnings FATAL => 'all';

use LpcqTest
  qw(new_node literal load_workload program_of optimum_is fails_with);
use PostgreSQL::Test::Utils;
use Test::More;

my $node     = new_node('coordinator');
my @shards   = map { new_node("shard_$_") } 0, 1;
my $delivery = program_of('delivery');

my %columns = (
	route  => 'src text, dst text, cost int',
	orders => 'buyer text, object text, qty int');

load_workload($node, 'delivery', 12);
$node->safe_psql('postgres',
	'CREATE EXTENSION postgres_fdw; CREATE SCHEMA whole');
for my $i (0, 1)
{
	my ($host, $port) = ($shards[$i]->host, $shards[$i]->port);

	$node->safe_psql(
		'postgres', qq{
		CREATE SERVER shard_$i FOREIGN DATA WRAPPER postgres_fdw
		  OPTIONS (host '$host', port '$port', dbname 'postgres');
		CREATE USER MAPPING FOR CURRENT_USER SERVER shard_$i});
	$shards[$i]->safe_psql('postgres',
		"ALTER DATABASE postgres SET log_statement = 'all'");
}
for my $table (sort keys %columns)
{
	my ($key) = $columns{$table} =~ /^(\w+)/;

	$node->safe_psql(
		'postgres', qq{
		ALTER TABLE $table SET SCHEMA whole;
		CREATE TABLE $table ($columns{$table}) PARTITION BY HASH ($key)});
	for my $i (0, 1)
	{
		$shards[$i]->safe_psql('postgres',
			"CREATE TABLE ${table}_$i ($columns{$table})");
		$node->safe_psql(
			'postgres', qq{
			CREATE FOREIGN TABLE ${table}_$i PARTITION OF $table
			  FOR VALUES WITH (MODULUS 2, REMAINDER $i) SERVER shard_$i});
	}
	$node->safe_psql('postgres', "INSERT INTO $table TABLE whole.$table");
}

optimum_is(
	$node, $delivery, 101168,
	"the optimum over shards, $_ method",
	"SET lpcq.method = $_;") for qw(auto natural factorized incremental);

# Only the sources of the cheap routes to one buyer are needed.
my $filtered = literal(
	q{
	query x(s) as route(s, 'b1', c), c < 90;
	maximize weight(x);
	subject to forall {x(s)} weight(x(s)) <= 1});
my @offsets = map { -s $_->logfile } @shards;

optimum_is(
	$node,
	$filtered,
	$node->safe_psql(
		'postgres',
		"SELECT count(*) FROM whole.route WHERE dst = 'b1' AND cost < 90"),
	'the optimum of a program with filters');
for my $i (0, 1)
{
	my $log     = slurp_file($shards[$i]->logfile, $offsets[$i]);
	my @queries = $log =~ /(SELECT .* FROM public\.route_$i.*)/g;

	ok(@queries, "shard $i is read");
	is_deeply([ grep { !/WHERE.*dst = 'b1'/ || !/WHERE.*cost < 90/ } @queries ],
		[], "shard $i does the filtering");
	is_deeply([ grep { !/^SELECT src FROM/ } @queries ],
		[], "shard $i sends only the column that is needed");
}

# A shard stops while the call is waiting for its rows.
my $holder = $shards[1]->background_psql('postgres');
my $solver = $node->background_psql('postgres', on_error_stop => 0);

$holder->query_safe('BEGIN; LOCK route_1');
$solver->query_until(qr/sent/, "\\echo sent\nSELECT lpcq_solve($delivery);\n");
ok( $shards[1]->poll_query_until(
		'postgres', 'SELECT count(*) > 0 FROM pg_locks WHERE NOT granted'),
	'the call waits for a shard');
$shards[1]->stop('immediate');
$holder->quit;

is(($solver->query('\echo :LAST_ERROR_SQLSTATE'))[0],
	'08006', 'a shard that stops is a connection failure');
like(
	$solver->{stderr},
	qr/remote SQL command: .*route_1/s,
	'the error names what was being read');
is( scalar $solver->query(
		"SET search_path = whole, public; SELECT round(lpcq_solve($delivery))"),
	101168,
	'the next call in that connection works');
$solver->quit;

like(
	fails_with(
		$node,   "SELECT lpcq_solve($delivery)",
		'08001', 'a shard that is down'),
	qr/server "shard_1"/,
	'the error names the shard');

done_testing();
