# shellcheck shell=bash disable=SC2034
# The tree's source files, by language.

shopt -s globstar nullglob

c_files=(src/**/*.[ch] test/*.h)
perl_files=(test/**/*.p[lm])
python_files=({bench,examples,test}/**/*.py)
mapfile -t shell_files < <(grep -rlE '^(#!/bin/bash|# shellcheck shell)' .ci debian test)
