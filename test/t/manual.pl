# The examples, and the code in the README and the manual, print what is shown.
# docs/development.md has the conventions.

use strict;
use warnings FATAL => 'all';

use File::Basename;
use LpcqTest qw(new_node output_of);
use PostgreSQL::Test::Utils;
use Test::More;

my $node       = new_node('manual');
my $ndatabases = 0;
my $separator  = '=== end of block ===';

# What psql prints for a script in a new database.
sub run_script
{
	my ($script) = @_;
	my $database = 'script_' . ++$ndatabases;

	$node->safe_psql('postgres', "CREATE DATABASE $database");
	$node->safe_psql($database,  'CREATE EXTENSION lpcq')
	  unless $script =~ /^CREATE EXTENSION (?:IF NOT EXISTS )?lpcq\b/mi;

	local @ENV{qw(PGCLIENTENCODING PGTZ PGDATESTYLE)} = ('UTF8', 'UTC', 'ISO');
	return output_of($node, $database, [qw(psql --no-psqlrc --quiet)], $script);
}

# The lines of a text that are not blank, without their trailing space.
sub lines_of
{
	my ($text) = @_;

	return grep { $_ ne '' } map { s/\s+$//ar } split /\n/, $text;
}

# "..." stands for any text in a line; alone, for any number of lines.
sub line_pattern
{
	my ($line) = @_;

	return '(?:.*\n)*?' if $line =~ /^\s*\.\.\.$/;
	return join('.*', map { quotemeta } split /\.\.\./, $line, -1) . '\n';
}

sub check_output
{
	my ($got, $expected, $name) = @_;
	my $pattern = join '', map { line_pattern($_) } lines_of($expected);
	my $printed = join '', map { "$_\n" } lines_of($got);

	ok($printed =~ /\A$pattern\z/, $name)
	  or diag("expected:\n$expected\nprinted:\n$got");
	return;
}

# A page's sql and python blocks, each with its line and the output shown.
sub blocks_of
{
	my ($page) = @_;
	my $text = slurp_file($page);
	my (@blocks, $previous);

	while ($text =~ /^( *)```(\w*)\n(.*?)^\1```$/msg)
	{
		my ($indent, $language, $body) = ($1, $2, $3);
		my $line = 1 + (substr($text, 0, $-[0]) =~ tr/\n//);

		$body =~ s/^$indent//mg;
		if ($language eq 'output')
		{
			die "$page:$line: output follows no code\n" unless $previous;
			$previous->{output} = $body;
		}
		undef $previous;
		next unless $language eq 'sql' || $language eq 'python';

		$previous = {
			language => $language,
			code     => $body,
			line     => $line,
			output   => ''
		};
		push @blocks, $previous;
	}
	return @blocks;
}

# A block as part of a psql script.
sub script_of
{
	my ($block) = @_;

	return $block->{code} if $block->{language} eq 'sql';

	my $file = PostgreSQL::Test::Utils::tempdir() . '/block.py';
	append_to_file($file, $block->{code});
	return "\\! /usr/bin/python3 $file\n";
}

for my $example (glob 'examples/*.sql')
{
	my $name     = basename($example, '.sql') . '.out';
	my $expected = "test/expected/$name";
	my $output   = run_script(slurp_file($example));

	append_to_file("$PostgreSQL::Test::Utils::log_path/$name", $output);
	check_output($output,
		-e $expected ? slurp_file($expected) : "($expected is missing)",
		$example);
}

for my $page (grep { -e } 'README.md', glob 'docs/*.md')
{
	my @blocks = blocks_of($page) or next;
	my $script = join '', map { script_of($_) . "\\echo $separator\n" } @blocks;
	my @outputs = split /^$separator\n/m, run_script($script), -1;

	check_output(shift(@outputs) // '(psql had ended)',
		$_->{output}, "$page:$_->{line}")
	  for @blocks;
}

done_testing();
