# A cancel, a statement_timeout or a termination ends each phase of a call at once.
#
# Delays are counted in the backend's processor time, which other work on the
# machine does not add to.

use strict;
use warnings FATAL => 'all';

use LpcqTest qw(new_node literal load_market_split fails_with);
use POSIX    qw(sysconf _SC_CLK_TCK);
use PostgreSQL::Test::Utils;
use Test::More;

my $node       = new_node('interrupts');
my $split      = load_market_split($node);
my $allowed_ms = $ENV{LPCQ_PRELOAD} ? 2000 : 200;

$node->safe_psql(
	'postgres', q{
	CREATE TABLE number AS SELECT generate_series(1, 200) AS i;
	CREATE TABLE pair AS SELECT a.i, b.i AS j FROM number a, number b;
	CREATE TABLE entry AS
	  SELECT abs(hashint4(20 * j + k)) % 4000 AS i, j, 1 + (hashint4(-20 * j - k) & 63) AS a
	  FROM generate_series(1, 8000) j, generate_series(1, 8) k;
	ANALYZE});

# Atoms that join each of $n variables to those that are so many places on.
sub ring
{
	my ($n, @steps) = @_;
	my @atoms;

	for my $step (@steps)
	{
		push @atoms,
		  map { "pair(v$_, v" . ($_ + $step) % $n . ')' } 0 .. $n - 1;
	}
	return join ', ', @atoms;
}

my $many_rings = literal(
		join('', map { "query q$_(v0) as " . ring(14, 1, 3) . ';' } 1 .. 1500)
	  . 'maximize '
	  . join(' + ', map { "weight(q$_)" } 1 .. 1500));
my $endless_view = literal(
	q{
	view v as (SELECT a.i FROM pair a, pair b, pair c);
	query x(i) as v(i);
	minimize weight(x)});
my $clique  = literal('maximize sum {' . ring(7, 1, 2, 3) . '} 1');
my $packing = literal(
	q{
	query x(j) as entry(_, j, _);
	maximize weight(x);
	subject to forall {entry(i, _, _)} sum {entry(i, j, a)} a * weight(x(j)) <= 100}
);
my $product = literal(
	q{
	query x(a, b, c) as number(a), number(b), number(c);
	maximize weight(x);
	subject to forall {number(i)}
	  weight(x(a => i)) <= 1 and weight(x(b => i)) <= 1 and weight(x(c => i)) <= 1}
);

# Each call stays for seconds or more in the phase that its progress report names.
my @phases = (
	[ 'planning',  'planning',      "lpcq_explain($many_rings)" ],
	[ 'reading',   'reading',       "lpcq_solve($endless_view)" ],
	[ 'joining',   'building',      "lpcq_solve($clique)" ],
	[ 'solving',   'solving',       "lpcq_solve($packing)" ],
	[ 'branching', 'solving.*best', "lpcq_solve($split)" ],
	[
		'listing', 'listing',
		"lpcq_weights($product, weighting => 'canonical')"
	]);

my $operator = $node->background_psql('postgres');

# The processor time that a process has used, in ms; undefined once it is gone.
sub used_ms
{
	my ($pid) = @_;

	open my $file, '<', "/proc/$pid/stat" or return;
	my ($user, $system) = (split ' ', <$file> // '')[ 13, 14 ];
	close $file;
	return
	  defined $user ? ($user + $system) * 1000 / sysconf(_SC_CLK_TCK) : undef;
}

# Send a call, and wait until it has reported the phase a few times.
sub enter_phase
{
	my ($session, $report, $call) = @_;

	$session->{stderr} = '';
	$session->{stdin} .= "SET lpcq.progress = 50; SELECT FROM $call;\n";
	pump_until($session->{run}, $session->{timeout}, \$session->{stderr},
		qr/(?:lpcq: $report.*\n.*){3}|ERROR/)
	  or die "no report of $report";
	return;
}

# The SQLSTATE of the last statement that was sent, once it has ended.
sub state_of
{
	my ($session, $sql) = @_;

	return ($session->query(($sql // '') . "\n\\echo :SQLSTATE"))[0];
}

for (@phases)
{
	my ($phase, $report, $call) = @$_;
	my $session = $node->background_psql('postgres', on_error_stop => 0);
	my $pid     = $session->query_safe('SELECT pg_backend_pid()');

	enter_phase($session, $report, $call);
	$operator->query_safe("SELECT pg_cancel_backend($pid)");
	my $cancelled = used_ms($pid);
	is(state_of($session), 57014, "$phase: a cancel ends the call");
	cmp_ok(used_ms($pid) - $cancelled, '<=', $allowed_ms, "$phase: at once");

	my $timeout = $cancelled + 300;
	my $start   = used_ms($pid);
	is( state_of(
			$session,
			"SET LOCAL statement_timeout = $timeout \\; SELECT FROM $call;"),
		57014,
		"$phase: statement_timeout ends the call");
	cmp_ok(used_ms($pid) - $start - $timeout,
		'<=', $allowed_ms, "$phase: on time");

	is( (   $session->query(
				"SELECT lpcq_solve('integer query t() as true; maximize weight(t);
				                    subject to 2 * weight(t) <= 7')"))[0],
		3,
		"$phase: the next call works");

	enter_phase($session, $report, $call);
	is($operator->query_safe("SELECT pg_terminate_backend($pid, 60000)"),
		't', "$phase: pg_terminate_backend ends the backend");
	$session->{run}->finish;
}

is($operator->query_safe("SELECT lpcq_solve('maximize 1')"),
	1, 'other connections are untouched');
$operator->quit;

# The statement goes on after a call has returned, and may still be stopped.
for my $function (qw(solve run weights constraints diagnose explain export))
{
	my $then = "FROM (SELECT count(*) FROM lpcq_$function('maximize 1')) done";

	fails_with($node,
		"SET statement_timeout = 100; SELECT pg_sleep(60 + count) $then",
		57014, "a timeout after lpcq_$function has returned");
	fails_with(
		$node,   "SELECT md5(count::text)::numeric $then",
		'22P02', "an error after lpcq_$function has returned");
}

done_testing();
