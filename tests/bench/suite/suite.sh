#!/usr/bin/env bash
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

/usr/bin/python3 -c "import matplotlib, scipy" 2>/dev/null || skip "needs matplotlib and SciPy"
PYTHONPATH=$SOURCE_DIR PYTHONDONTWRITEBYTECODE=1 \
  run /usr/bin/python3 -m unittest discover -s "$SOURCE_DIR/tests/bench/suite" -p '*_test.py'
