#!/usr/bin/env bash
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

/usr/bin/python3 -c "import matplotlib" 2>/dev/null || skip "matplotlib is not installed"
KNOWN_TRAFFIC=$1 PYTHONPATH=$SOURCE_DIR \
  run /usr/bin/python3 -B "$SOURCE_DIR/tests/bench/scaling/scaling_test.py"
