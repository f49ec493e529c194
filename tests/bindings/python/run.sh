#!/usr/bin/env bash
# run.sh PART: tests the Python package in the build directory.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"
# shellcheck source=tests/bindings/petsc4py.sh
. "$SOURCE_DIR/tests/bindings/petsc4py.sh"

here=$SOURCE_DIR/tests/bindings/python
find_python
use_built_package

test_api() { run_on 2 "$python" "$here/api_test.py"; }

test_minimize() {
  need_modules scipy
  run "$python" "$here/minimize_test.py"
}

test_guest() {
  need_modules scipy
  run "$python" "$here/guest_test.py"
}

# PETSc may start before the import or after it, and then still reads the command line.
test_loading() {
  local start='import petsc4py, sys; petsc4py.init(sys.argv)' solve='
from petsc4py import PETSc
tao = PETSc.TAO().create()
tao.setType("a2gd")
print("ours:", a2gd.isLibraryType(tao), "option:", PETSc.Options().getString("given"))'
  run "$python" -c "import a2gd; $start$solve" -given 1
  expect_text "ours: True option: 1"
  run "$python" -c "$start; import a2gd$solve" -given 2
  expect_text "ours: True option: 2"

  # A second copy of the library must not take the type from the one that the setters call.
  cp "$BUILD_DIR/lib/liba2gd.so" .
  PETSC_OPTIONS="-dll_append $PWD/liba2gd.so -given 3" run "$python" -c "import a2gd$solve"
  expect_text "ours: True option: 3"

  mkdir "an odd, place"
  cp -rL "$BUILD_DIR/python/a2gd" "an odd, place"
  PYTHONPATH="$PWD/an odd, place:$PYTHONPATH" run "$python" -c "import a2gd; $start$solve" -given 4
  expect_text "ours: True option: 4"
}

test_other_petsc() {
  local other tried=0 start
  for other in /usr/lib/petscdir/*/*/lib/python3/dist-packages/petsc4py; do
    other=${other%/lib/python3/*}
    [[ -d $other && $(realpath "$other") != "$(realpath "$PETSC_PREFIX")" ]] || continue
    for start in pass "from petsc4py import PETSc"; do
      PETSC_DIR=$other PYTHONPATH=$BUILD_DIR/python attempt "$python" -c "$start; import a2gd"
      ((status == 1)) || fail "expected an exception"
      expect_text "ImportError: a2gd was built for the PETSc in"
    done
    tried=1
  done
  ((tried)) || skip "there is no petsc4py for another PETSc"
}

test_deblur() {
  need_modules scipy matplotlib
  run "$python" "$SOURCE_DIR/examples/deblur.py" picture.png 48
  expect_text "terminated successfully"
  awk -v before="$(number_after before:)" -v after="$(number_after after:)" \
    'BEGIN { exit !(after > 0 && after < 0.6 * before) }' || fail "the image is not much sharper"
  [[ $(number_after "darkest pixel") == 0.000 ]] || fail "the darkest pixel must be black"
  [[ $(head -c 4 picture.png | tail -c 3) == PNG ]] || fail "no picture was written"
}

# The error falls nearly as the square of the cells' size, and multigrid saves most evaluations.
test_fenicsx() {
  need_modules dolfinx
  local surface=("$python" "$SOURCE_DIR/examples/minimal_surface.py") coarse count
  export XDG_CACHE_HOME=$BUILD_DIR/tests/cache PYTHONHASHSEED=0 # forms are compiled once
  run_on 2 "${surface[@]}" -cells 24 -output surface.xdmf
  coarse=$(number_after error:)
  [[ -s surface.xdmf ]] || fail "no surface was written"
  run_on 2 "${surface[@]}" -cells 96
  awk -v coarse="$coarse" -v fine="$(number_after error:)" \
    'BEGIN { exit !(fine > 0 && fine < coarse / 8 && fine < 1e-3) }' || fail "too large an error"
  count=$(number_after evaluations:)
  run_on 2 "${surface[@]}" -cells 96 -tao_a2gd_pc_type none
  ((3 * count < $(number_after evaluations:))) || fail "multigrid should save evaluations"
}

"test_$1"
