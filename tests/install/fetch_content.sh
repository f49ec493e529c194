#!/usr/bin/env bash
# An outside project fetches the sources from a git URL, and builds the plugin and nothing else.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"
# shellcheck source=tests/install/sources.sh
. "$SOURCE_DIR/tests/install/sources.sh"

make_upstream
mkdir application
cp "$SOURCE_DIR/examples/embed.cpp" application
cat >application/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.20)
project(application LANGUAGES CXX)
include(FetchContent)
FetchContent_Declare(a2gd GIT_REPOSITORY file://$PWD/upstream
                     GIT_TAG $(git -C upstream rev-parse HEAD))
FetchContent_MakeAvailable(a2gd)
add_executable(embed embed.cpp)
target_link_libraries(embed PRIVATE a2gd::a2gd)
END

options=(-DPETSC_DIR="$PETSC_PREFIX" -DPETSC_ARCH= -DCMAKE_UNITY_BUILD=ON
  -DCMAKE_UNITY_BUILD_BATCH_SIZE=0)
for package in GTest nlohmann_json FastFloat ZLIB LAPACK; do
  options+=("-DCMAKE_DISABLE_FIND_PACKAGE_$package=ON")
done
run "$CMAKE" -S application -B build --no-warn-unused-cli "${options[@]}"
run "$CMAKE" --build build
built=$(find build/_deps/a2gd-build -name '*.o' -not -path '*/src/solver/*')
[[ -z $built ]] || fail "more than the plugin was built: $built"

run_on 2 build/embed
expect_small_error
