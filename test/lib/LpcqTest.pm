# What the TAP tests share: servers that have lpcq, and ways to check its calls.

package LpcqTest;

use strict;
use warnings FATAL => 'all';

use Exporter 'import';
use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT_OK = qw(start_node new_node output_of);

# Start a server, with the sanitizers' runtime if the build needs it.
sub start_node
{
	my ($node) = @_;

	local $ENV{LD_PRELOAD} = $ENV{LPCQ_PRELOAD} // '';
	$node->start;
	return;
}

# A running server whose database "postgres" has the extension.
sub new_node
{
	my ($name, %options) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name);

	$node->init(%options, extra => [ '--encoding=UTF8', '--no-locale' ]);
	$node->append_conf('postgresql.conf', 'log_statement = none');
	start_node($node);
	$node->safe_psql('postgres', 'CREATE EXTENSION lpcq');
	return $node;
}

# All that a command prints, with libpq pointed at a database of the node.
sub output_of
{
	my ($node, $database, $command, $input) = @_;
	my $output = '';

	local @ENV{qw(PGHOST PGPORT PGDATABASE)} =
	  ($node->host, $node->port, $database);
	IPC::Run::run($command, '<', \($input // ''), '>&', \$output);
	return $output;
}

1;
