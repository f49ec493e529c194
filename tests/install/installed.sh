#!/usr/bin/env bash
# installed.sh USE: installs, moves the prefix elsewhere, and uses it in one way.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"
# shellcheck source=tests/bindings/petsc4py.sh
. "$SOURCE_DIR/tests/bindings/petsc4py.sh"

run "$CMAKE" --install "$BUILD_DIR" --prefix "$PWD/first"
prefix=$PWD/moved
mv first "$prefix"
plugin=$(find "$prefix" -name liba2gd.so)
examples=$prefix/share/doc/a2gd/examples
export PKG_CONFIG_PATH=${plugin%/*}/pkgconfig:$PETSC_PREFIX/lib/pkgconfig
read -ra petsc_flags < <(pkg-config --cflags --libs PETSc)
petsc_flags+=("-Wl,-rpath,$PETSC_PREFIX/lib")

test_program() {
  run_on 2 "$prefix/bin/a2gd" poisson -mesh "$prefix/share/a2gd/meshes/disk20.msh" -report r.json
  grep -q '"converged": *true' r.json || fail "the solve did not converge"
}

test_contents() {
  if grep -rIF -e "$BUILD_DIR/" -e "$SOURCE_DIR/" -e "$PWD/first" "$prefix"; then
    fail "these installed files point outside the prefix"
  fi
  run readelf -d "$prefix/bin/a2gd" "${plugin%/*}"/liba2gd*.so
  [[ $output != *"$BUILD_DIR"* ]] || fail "a run path points into the build tree"
  expect_text "Library soname: [liba2gd.so.0.1]"
  run ldd "$prefix/bin/a2gd"
  expect_text "liba2gd.so.0.1 => $prefix/"

  # The plugin needs only PETSc, MPI and the compiler's own libraries.
  if readelf -d "$plugin" | grep NEEDED |
    grep -Ev '\[(lib(petsc|mpi).*|lib(stdc\+\+|c\+\+|gcc_s|[mc]|mvec|[a-z]*san)\.so.*|ld.*)\]'; then
    fail "the plugin links these too"
  fi

  {
    sed -n 's/^A2GD_EXTERN PetscErrorCode \([A-Za-z0-9]*\)(.*/\1/p' "$prefix"/include/a2gd/*.h
    echo PetscDLLibraryRegister_a2gd
  } | sort >declared
  nm -D --defined-only "$plugin" | awk '{ print $3 }' | sort >exported
  diff declared exported || fail "the library must export its API, and nothing else"
}

test_manual() {
  command -v python3 >/dev/null || skip "Python is not installed"
  run python3 -B "$SOURCE_DIR/tests/docs/links.py" "$prefix/share/doc/a2gd"
}

test_find_package() {
  run "$CMAKE" -S "$examples" -B build -DCMAKE_PREFIX_PATH="$prefix"
  run "$CMAKE" --build build --target embed
  run_on 2 build/embed
  expect_small_error
}

test_pkg_config() {
  read -ra flags < <(pkg-config --cflags --libs a2gd)
  run "$CC" "$examples/custom_prox.c" "${flags[@]}" -lm -o custom_prox
  run ./custom_prox
  expect_small_error
}

test_c() {
  read -ra compiler < <(pkg-config --variable=ccompiler PETSc)
  run "${compiler[@]}" "$examples/plain_tao.c" "${petsc_flags[@]}" -lm -o plain_tao
  run_with_plugin "$(pkg-config --variable=plugin a2gd)" 2 ./plain_tao -citations
  expect_small_error
  expect_text "Zeyi Xu and Long Chen"
}

test_fortran() {
  [[ -e $PETSC_PREFIX/include/petsctao.mod ]] || skip "this PETSc has no Fortran modules"
  read -ra compiler <<<"$PETSC_FC"
  run "${compiler[@]}" -ffree-line-length-none "$examples/plain_tao.F90" "${petsc_flags[@]}" \
    -o plain
  run_with_plugin "$plugin" 2 ./plain
  expect_small_error
}

test_fortran_module() {
  [[ -e $BUILD_DIR/lib/liba2gd_fortran.so ]] || skip "the Fortran module was not built"
  read -ra compiler <<<"$PETSC_FC"
  read -ra flags < <(pkg-config --cflags --libs a2gd-fortran)
  run "${compiler[@]}" -ffree-line-length-none "$examples/custom_prox.F90" "${flags[@]}" -o prox
  run ./prox
  expect_small_error

  FC=${compiler[-1]} run "$CMAKE" -S "$examples" -B build -DCMAKE_PREFIX_PATH="$prefix"
  run "$CMAKE" --build build --target custom_prox_fortran
  run_on 2 build/custom_prox_fortran
  expect_small_error
}

test_petsc4py() {
  find_python
  run_with_plugin "$plugin" 1 "$python" "$examples/lasso.py"
  expect_small_error
  expect_text "nonzeros: 0 1 2 3 4"
}

"test_$1"
