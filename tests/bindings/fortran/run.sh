#!/usr/bin/env bash
# run.sh PROGRAM
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

[[ $1 != absent ]] || skip "the Fortran module was not built"
for ranks in 1 3; do
  run_on "$ranks" "$1" -malloc_debug -malloc_dump
  expect_text "all checks passed"
  [[ $output != *" bytes"* ]] || fail "memory was leaked"
done
