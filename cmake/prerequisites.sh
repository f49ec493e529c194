# shellcheck shell=bash
# For ./dev: what each job needs, how to tell that it is here, and the Debian package that has it.

has() { command -v "$1" >/dev/null; }
has_module() {
  /usr/bin/python3 -c "import importlib.util as u, sys; sys.exit(not u.find_spec('$1'))" 2>/dev/null
}
has_package() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }

# Looks where the compiler does, and under CMAKE_PREFIX_PATH.
has_header() {
  local prefixes
  IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:-}"
  prefixes=("${prefixes[@]/%//include}")
  printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$1" |
    "${CXX:-c++}" -E -x c++ "${prefixes[@]/#/-I}" - &>/dev/null
}

# The prefix of the PETSc that CMake will find; empty if there is none.
petsc_prefix() {
  local path=${PKG_CONFIG_PATH:-}
  if [[ ${PETSC_DIR:-} ]]; then
    path=$PETSC_DIR/${PETSC_ARCH:-}/lib/pkgconfig:$PETSC_DIR/lib/pkgconfig
  fi
  PKG_CONFIG_PATH=$path pkg-config --variable=prefix PETSc 2>/dev/null || true
}

# need|want PACKAGE CHECK...: a job can go on without what it only wants.
need() { "${@:2}" || needed+=("$1"); }
want() { "${@:2}" || wanted+=("$1"); }

list_tools() {
  need g++ has "${CXX:-c++}"
  need cmake has cmake
  if has make; then want ninja-build has ninja; else need ninja-build has ninja; fi
  need pkg-config has pkg-config
  need nlohmann-json3-dev has_header nlohmann/json.hpp
  need libfast-float-dev has_header fast_float/fast_float.h
  need zlib1g-dev has_header zlib.h
  need libbz2-dev has_header bzlib.h
  need libarchive-dev has_header archive.h
  need libicu-dev has_header unicode/normalizer2.h
}

list_petsc() {
  # PETSc brings its MPI, but would settle for the slow reference BLAS.
  [[ ${PETSC_DIR:-}$(petsc_prefix) ]] || needed+=(petsc-dev libopenblas-dev)
}

list_test_build() { need libgtest-dev has_header gtest/gtest.h; }

# The release of PETSc, such as 3.18; fails unless it is Debian's.
debian_petsc_release() {
  [[ $(petsc_prefix) == /usr/lib/petscdir/* ]] &&
    pkg-config --modversion "$(petsc_prefix)/lib/pkgconfig/PETSc.pc" | cut -d. -f1,2
}

list_tutorials() {
  local release
  release=$(debian_petsc_release) || return 0
  want "libpetsc$release-dev-examples" has_package "libpetsc$release-dev-examples"
}

list_test() {
  want git has git
  want python3-matplotlib has_module matplotlib
  want python3-scipy has_module scipy
  want liblinear-tools has liblinear-train
  local package release
  for package in pip setuptools wheel; do want "python3-$package" has_module "$package"; done
  release=$(debian_petsc_release) || return 0
  # petsc4py, Fortran, two PETScs and a petsc4py that must be refused, and the tools for a .deb.
  for package in python3-petsc4py python3-petsc4py-real gfortran "libpetsc64-real$release" \
    "libpetsc-complex$release" "python3-petsc4py-64-real$release" dpkg-dev file; do
    want "$package" has_package "$package"
  done
}

# Large, and each wanted by one test.
list_test_extras() {
  want python3-skimage has_module skimage
  debian_petsc_release >/dev/null || return 0
  want python3-dolfinx-real has_package python3-dolfinx-real
}

list_lint() {
  local tool
  for tool in clang-format clang-tidy shellcheck; do need "$tool" has "$tool"; done
  for tool in flake8 mypy numpy; do need "python3-$tool" has_module "$tool"; done
}

list_plot() { need python3-matplotlib has_module matplotlib; }

list_suite() { need python3-scipy has_module scipy; }

list_terms() { need python3-skimage has_module skimage; }

list_peers() {
  need python3-sklearn has_module sklearn
  need python3-threadpoolctl has_module threadpoolctl
  need liblinear-tools has liblinear-train
}

install_packages() {
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
  has apt-get || return
  if ((EUID != 0)); then
    has sudo || return
    apt=(sudo "${apt[@]}")
  fi
  echo "dev: installing $*"
  # One unreachable source fails the update, though the others may serve.
  [[ ${apt_updated:-} ]] || "${apt[@]}" update || true
  apt_updated=yes
  "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# provide JOBS...: in order, since pkg-config finds PETSc, and PETSc decides what the tests want.
provide() {
  local job needed wanted
  for job; do
    needed=() wanted=()
    "list_$job"
    ((${#needed[@]} + ${#wanted[@]})) || continue
    install_packages "${needed[@]}" "${wanted[@]}" && continue
    ((${#needed[@]} == 0)) || die "please install these, by their Debian names: ${needed[*]}"
    echo "dev: going on without ${wanted[*]}" >&2
  done
}
