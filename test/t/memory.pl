# lpcq.memory_limit holds, and calls leave no memory behind.

use strict;
use warnings FATAL => 'all';

use LpcqTest qw(new_node literal load_market_split load_workload program_of
  fails_with);
use PostgreSQL::Test::Utils;
use Test::More;

my $node      = new_node('memory');
my $split     = load_market_split($node);
my $delivery  = program_of('delivery');
my $sanitized = "a sanitizer holds on to freed memory";

load_workload($node, 'delivery', 12);
$node->safe_psql(
	'postgres', q{
	CREATE TABLE number AS SELECT generate_series(1, 2000) AS i;
	CREATE ROLE analyst});

# A field of the backend's /proc/PID/status, in MB.
sub megabytes
{
	my ($session, $field) = @_;
	my ($pid) = $session->query('SELECT pg_backend_pid()');
	my ($kb)  = slurp_file("/proc/$pid/status") =~ /^$field:\s*(\d+)/m;

	return $kb / 1024;
}

# The last is small for lpcq, but its search tree grows without end in GLPK.
for (
	[
		'rows that are read',
		64,
		literal(
			q{
			view wide as (SELECT repeat('x', 500) || a.i || ' ' || b.i FROM number a, number b);
			query x(k) as wide(k);
			minimize weight(x)})
	],
	[
		'a bag',
		64,
		literal(
			q{
			query x(a, b, c) as number(a), number(b), number(c);
			minimize sum {number(a)} weight(x(a, a, a))})
	],
	[
		'constraints',
		64,
		literal(
			q{
			query x(a) as number(a);
			maximize weight(x);
			subject to forall {number(a), number(b), number(c)}
			  weight(x(a)) + weight(x(b)) <= c})
	],
	[ "GLPK's search tree", 2, $split ])
{
	my ($what, $limit, $program) = @$_;
	my $session = $node->background_psql('postgres', on_error_stop => 0);

	$session->query_safe("SELECT lpcq_solve($delivery)");
	my $before = megabytes($session, 'VmHWM');
	my ($state) = $session->query(
		"SET lpcq.memory_limit = '${limit}MB'; SET statement_timeout = '120s';
		 SELECT lpcq_solve($program);\n\\echo :LAST_ERROR_SQLSTATE");

	is($state, 53200, "the limit covers $what");
	like($session->{stderr}, qr/HINT: .*lpcq\.memory_limit/, "$what: a hint");
  SKIP:
	{
		skip $sanitized, 1 if $ENV{LPCQ_PRELOAD};
		cmp_ok(
			megabytes($session, 'VmHWM') - $before,
			'<',
			1.5 * $limit + 20,
			"$what: the process stays near the limit");
	}
	is(($session->query("SELECT round(lpcq_solve($delivery))"))[0],
		101168, "$what: the next call works");
	$session->quit;
}

fails_with($node,
	"LOAD 'lpcq'; SET ROLE analyst; SET lpcq.memory_limit = '1TB'",
	42501, 'only a superuser changes the limit');

my $product = literal(
	q{
	query x(a, b, c) as number(a), number(b), number(c);
	maximize weight(x);
	subject to forall {number(i)}
	  weight(x(a => i)) <= 1 and weight(x(b => i)) <= 1 and weight(x(c => i)) <= 1}
);
like(
	fails_with(
		$node,
		"SELECT count(*) FROM lpcq_weights($product, weighting => 'canonical')",
		'54000|53200',
		'a canonical weighting of 2000^3 answers is refused'),
	qr/8,?000,?000,?000|8e\+?0?9/,
	'with its size');

# Ten calls in a turn: five that succeed, three errors and two cancels.
my $session = $node->background_psql('postgres', on_error_stop => 0);
my $turn    = join '',
  map { "$_;\n\\echo :SQLSTATE\n" } (
	(   map { "SET lpcq.method = $_; SELECT FROM lpcq_run($delivery)" }
		  qw(natural factorized incremental auto)),
	"SELECT FROM lpcq_weights($delivery, weighting => 'canonical')",
	"SELECT lpcq_solve($delivery || 'weight(dlr) <= 1')",
	"SELECT lpcq_solve($delivery || 'forall {store(w, l)} 1 / (l - l) <= 1')",
	"SELECT lpcq_solve($delivery || 'weight(dl) <= 1')",
	(   map { "SET LOCAL statement_timeout = $_ \\; SELECT lpcq_solve($split)" }
		  3,
		20));

sub take_turns
{
	my ($count) = @_;
	my %states;

	$session->set_query_timer_restart;
	for (1 .. $count)
	{
		$states{$_}++ for ($session->query($turn))[0] =~ /^(\w{5})$/mg;
	}
	return \%states;
}

take_turns(10);
my $before = megabytes($session, 'RssAnon');
is_deeply(
	take_turns(100),
	{
		'00000' => 500,
		LP001   => 100,
		22012   => 100,
		'42P01' => 100,
		57014   => 200
	},
	'1,000 calls succeed, fail and are cancelled');
SKIP:
{
	skip $sanitized, 1 if $ENV{LPCQ_PRELOAD};
	cmp_ok(megabytes($session, 'RssAnon') - $before,
		'<', 1, 'they leave memory flat');
}
$session->quit;

done_testing();
