#!/usr/bin/env bash
# The speed benchmark runs at a tiny size, and its entrants solve the problem. No time is judged.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

/usr/bin/python3 -c 'import matplotlib' || skip "matplotlib is not installed"
export PYTHONPATH=$SOURCE_DIR
run /usr/bin/python3 -B -m bench.speed --build "$BUILD_DIR" --output results \
  --launcher "$MPIEXEC -n" --studies poisson lean multigrid nonlinear --multigrid jacobi \
  --resolution 8 --grid 10 --ranks 2 --repeats 2

# expect_speeds STUDY ENTRANTS...
expect_speeds() {
  for entrant in "${@:2}"; do
    grep -qE "^\| $entrant +\|.*× +\|$" "results/$1.md" || fail "$entrant has no speed ratio in $1"
    ! grep -qE "^\| $entrant +\|.*failed" "results/$1.md" || fail "$entrant failed in $1"
  done
}
expect_speeds poisson a2gd "a2gd, memory 0" KSPCG
expect_speeds lean a2gd "lmvm, scalar"
expect_speeds multigrid "a2gd, jacobi" Cholesky
expect_speeds nonlinear a2gd "a2gd, jacobi" "blmvm, scalar" "bnls, jacobi"
[[ -s results/poisson.svg ]] || fail "no plot"

if [[ -e $BUILD_DIR/bin/a2gd_tutorial_plate2 ]]; then
  run /usr/bin/python3 -B -m bench.speed --build "$BUILD_DIR" --output results \
    --launcher "$MPIEXEC -n" --studies metric --multigrid jacobi --grid 6 9 --ranks 1 --repeats 1
  expect_text "plate2, 9 × 9"
  grep -q "Newton with multigrid" results/metric.svg || fail "no plot of time against size"
fi

# The grid problems' derivatives against differences, across the boundary between two ranks.
race=("$BUILD_DIR/bin/a2gd_race" -grid 5 -entrants entrants.txt)
echo "-tao_type bnls -tao_test_gradient -tao_test_hessian" >entrants.txt
for case in surface combustion; do
  run_on 2 "${race[@]}" -case $case
  for derivative in G H; do
    error=$(sed -n "s/.*||$derivative - ${derivative}fd||[_F]* = \([-+0-9.e]*\).*/\1/p" <<<"$output" |
      sort -g | tail -n 1)
    awk -v error="$error" 'BEGIN { exit !(error != "" && error + 0 < 1e-5) }' ||
      fail "$derivative of $case is off by '$error'"
  done
done

echo "-tao_type lmvm -tao_blmvm_mat_lmvm_scale_type scalar" >entrants.txt
attempt "${race[@]}" -case surface
expect_text "did not read its option -tao_blmvm_mat_lmvm_scale_type"
