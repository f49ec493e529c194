# shellcheck shell=bash
# Sets $python to an interpreter whose petsc4py uses the PETSc under test, or skips the test.

find_python() {
  local found
  # Debian's Python picks its petsc4py by PETSC_DIR; PETSc's --with-petsc4py puts one in lib/.
  export PETSC_DIR=$PETSC_PREFIX PYTHONPATH=$PETSC_PREFIX/lib${PYTHONPATH:+:$PYTHONPATH}
  export PYTHONDONTWRITEBYTECODE=1
  for python in /usr/bin/python3 python3; do
    found=$("$python" -c 'import os, petsc4py
config = petsc4py.get_config()
print(os.path.realpath(os.path.join(config["PETSC_DIR"], config["PETSC_ARCH"])))') || continue
    if [[ $found == "$(realpath "$PETSC_PREFIX")" ]]; then return; fi
  done
  skip "no petsc4py was built for this PETSc"
}

need_modules() {
  local module
  for module; do
    "$python" -c "import importlib.util as u, sys; sys.exit(not u.find_spec('$module'))" ||
      skip "Python's $module is not installed"
  done
}

# Makes `import a2gd` find the package in the build directory.
use_built_package() {
  [[ -e $BUILD_DIR/python/a2gd/libcallbacks.so ]] || skip "the Python package was not built"
  PYTHONPATH=$BUILD_DIR/python:$PYTHONPATH
}
