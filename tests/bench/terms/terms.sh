#!/usr/bin/env bash
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

/usr/bin/python3 -c "import numpy" 2>/dev/null || skip "needs NumPy"
bench_terms() {
  PYTHONPATH=$SOURCE_DIR run /usr/bin/python3 -B -m bench.terms --build "$BUILD_DIR" --output . \
    --quick --seconds 0.3 --only "$@"
  [[ $output != *fails* ]] || fail "a solver did not converge"
}

# Each peer must get near our objective, or else it was given another problem.
expect_reached() { grep -Eq "^\| $1, .* s \(.*\| $2.* s \(" terms.md || fail "$2 fell short on $1"; }

bench_terms counts membrane heat_sink deblur_anisotropic
expect_text "geometric mean"
expect_reached membrane almm
expect_reached heat_sink almm
expect_reached deblur_anisotropic brgn

/usr/bin/python3 -c "import skimage" 2>/dev/null || skip "the last race needs scikit-image"
bench_terms denoise
expect_reached denoise scikit-image
