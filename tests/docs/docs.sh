#!/usr/bin/env bash
# docs.sh PART: checks that part of the manual, in a folder that looks like a built checkout.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"
# shellcheck source=tests/bindings/petsc4py.sh
. "$SOURCE_DIR/tests/bindings/petsc4py.sh"

command -v python3 >/dev/null || skip "Python is not installed"
here=$SOURCE_DIR/tests/docs
ln -s "$BUILD_DIR" build
ln -s "$SOURCE_DIR"/{examples,meshes} .
export PATH=${MPIEXEC%/*}:$PATH PKG_CONFIG_PATH=$PETSC_PREFIX/lib/pkgconfig
export LD_LIBRARY_PATH=$PETSC_PREFIX/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}

test_reference() { run python3 -B "$here/reference_test.py"; }

test_readme() { run python3 -B "$here/run_snippets.py" "$SOURCE_DIR/README.md" console; }

test_guide() { run python3 -B "$here/run_snippets.py" "$SOURCE_DIR/docs/guide.md" console; }

test_python() {
  find_python
  need_modules scipy
  use_built_package
  run "$python" "$here/run_snippets.py" "$SOURCE_DIR/docs/guide.md" python
}

"test_$1"
