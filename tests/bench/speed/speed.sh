#!/usr/bin/env bash
# The speed benchmark runs at a tiny size, and its entrants solve the problem. No time is judged.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

/usr/bin/python3 -c 'import matplotlib' || skip "matplotlib is not installed"
export PYTHONPATH=$SOURCE_DIR
run /usr/bin/python3 -B -m bench.speed --build "$BUILD_DIR" --output results \
  --launcher "$MPIEXEC -n" --studies poisson multigrid --multigrid gamg --resolution 8 --ranks 2 \
  --repeats 2
for entrant in a2gd "a2gd, memory 5" KSPCG "a2gd, gamg" Cholesky; do
  grep -qE "^\| $entrant +\|.*× +\|$" results/speed.md || fail "$entrant has no speed ratio"
done
[[ -s results/poisson.svg ]] || fail "no plot"
