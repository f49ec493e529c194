#!/usr/bin/env bash
# The examples that link the library. tests/install runs those that load it.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

run_on 2 "$BUILD_DIR/examples/embed"
expect_small_error
(($(number_after evaluations:) < 10)) || fail "the metric should be used"

run_on 2 "$BUILD_DIR/examples/embed" -tao_a2gd_pc_type none
expect_small_error
without_metric=$(number_after evaluations:)

run_on 2 "$BUILD_DIR/examples/embed" -tao_a2gd_pc_type gamg
expect_small_error
(($(number_after evaluations:) < without_metric / 4)) || fail "multigrid should save evaluations"

run_on 3 "$BUILD_DIR/examples/custom_prox"
expect_small_error
