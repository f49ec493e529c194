#!/usr/bin/env bash
# rosenbrock3 solves five iterations at a time until it converges, and then again in one solve. It
# fails unless that one takes the same number of iterations, and at most 100.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

[[ $1 != absent ]] || skip "PETSc's tutorials were not found; set A2GD_TAO_TUTORIALS in CMake"
command=("$1" -dll_append "$BUILD_DIR/lib/liba2gd.so" -tao_type a2gd)

run "${command[@]}"
expect_text "recycled its"

# Without memory the loop ends too, but 100 iterations are enough only in a wider valley.
command+=(-tao_a2gd_memory 0)
attempt "${command[@]}"
expect_text "Recycle: disabled"
run "${command[@]}" -alpha 2
expect_text "recycled its"
