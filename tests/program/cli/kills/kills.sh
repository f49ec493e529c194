#!/usr/bin/env bash
# A job that saves at every iteration is killed at odd moments. Each time it must find a whole
# checkpoint, and in the end the answer of a job that was never killed.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

job=("$BUILD_DIR/bin/a2gd" poisson -mesh "$SOURCE_DIR/meshes/disk40.msh" -tao_a2gd_pc_type none)
saving=(-tao_a2gd_checkpoint state -tao_a2gd_resume)
run "${job[@]}"
objective() { awk '$1 == "objective" { print $2 }' <<<"$output"; }
expected=$(objective)

stamp() { cksum state 2>/dev/null || true; }
for round in 1 2 3 4 5 6 7 8; do
  before=$(stamp)
  "${job[@]}" "${saving[@]}" -tao_a2gd_checkpoint_interval 0 >log 2>&1 &
  while [[ $(stamp) == "$before" ]] && kill -0 $! 2>/dev/null; do sleep 0.002; done
  sleep "0.00$round"
  kill -KILL $! 2>/dev/null || true
  status=0
  wait $! 2>/dev/null || status=$?
  ((status == 137 || status == 0)) || fail "round $round ended with $status: $(cat log)"
done
run "${job[@]}" "${saving[@]}" -tao_view
expect_text "resumed from state"
[[ $expected && $(objective) == "$expected" ]] || fail "expected the objective $expected"
