#!/usr/bin/env bash
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

command -v python3 >/dev/null || skip "Python is not installed"
run python3 "$SOURCE_DIR/tests/bindings/coverage_test.py"
