find_package(GTest REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

separate_arguments(test_flags UNIX_COMMAND "${A2GD_TEST_FLAGS}")
add_compile_options(${test_flags})

# Open MPI's settings, ignored by other MPIs: more ranks than cores, root, and a quick start.
set(A2GD_TEST_ENVIRONMENT
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_pml=ob1 OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_odls_base_sigkill_timeout=0
    OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1)

add_library(test_support STATIC support/files.cpp support/process.cpp)
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC GTest::gtest nlohmann_json::nlohmann_json)
target_compile_definitions(test_support PRIVATE
    A2GD_SOURCE_DIR="${PROJECT_SOURCE_DIR}" A2GD_BINARY_DIR="${PROJECT_BINARY_DIR}"
    A2GD_MPIEXEC="${MPIEXEC_EXECUTABLE}")

add_library(test_mpi_main STATIC support/mpi_main.cpp)
target_link_libraries(test_mpi_main PUBLIC test_support a2gd_support)

# Gives tests their environment, and their folder under tests/ as a label for `ctest -L`.
function(a2gd_set_up_tests)
  file(RELATIVE_PATH label ${PROJECT_SOURCE_DIR}/tests ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${ARGN} PROPERTIES TIMEOUT 300 LABELS ${label}
                       ENVIRONMENT "${A2GD_TEST_ENVIRONMENT}")
  # Open MPI jobs that share a folder for their sessions may remove it under one another.
  foreach(test IN LISTS ARGN)
    set_property(TEST ${test} APPEND PROPERTY ENVIRONMENT
                 OMPI_MCA_orte_tmpdir_base=${PROJECT_BINARY_DIR}/tests/mpi/${test})
  endforeach()
endfunction()

# a2gd_add_test(NAME SOURCES patterns... [LIBRARIES targets...] [RANKS counts...])
# With RANKS, the tests run inside PETSc on each number of ranks. Without, they run as a plain
# process, which may launch programs of its own.
function(a2gd_add_test name)
  cmake_parse_arguments(arg "" "" "SOURCES;LIBRARIES;RANKS" ${ARGN})
  file(GLOB sources CONFIGURE_DEPENDS ${arg_SOURCES})
  add_executable(${name}_test ${sources})
  target_link_libraries(${name}_test PRIVATE ${arg_LIBRARIES})
  if(arg_RANKS)
    target_link_libraries(${name}_test PRIVATE test_mpi_main)
    foreach(ranks IN LISTS arg_RANKS)
      add_test(NAME ${name}.np${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG}
               ${ranks} $<TARGET_FILE:${name}_test>)
      # Ranks that share a core with another test wait for it at every reduction.
      set_tests_properties(${name}.np${ranks} PROPERTIES PROCESSORS ${ranks})
      list(APPEND tests ${name}.np${ranks})
    endforeach()
  else()
    target_link_libraries(${name}_test PRIVATE test_support GTest::gtest_main)
    add_test(NAME ${name} COMMAND ${name}_test)
    set(tests ${name})
  endif()
  a2gd_set_up_tests(${tests})

  # tests_program_io builds every test under tests/program/io, and so on.
  file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR}/tests ${CMAKE_CURRENT_SOURCE_DIR})
  string(REPLACE / ";" folders ${path})
  set(group tests)
  foreach(folder IN LISTS folders)
    string(APPEND group _${folder})
    if(NOT TARGET ${group})
      add_custom_target(${group})
    endif()
    add_dependencies(${group} ${name}_test)
  endforeach()
endfunction()

# a2gd_add_script_test(NAME SCRIPT arguments...), for a script that uses support/script.sh.
function(a2gd_add_script_test name script)
  add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN})
  a2gd_set_up_tests(${name})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
  string(JOIN " " fortran ${A2GD_PETSC_FC})
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT
      SOURCE_DIR=${PROJECT_SOURCE_DIR} BUILD_DIR=${PROJECT_BINARY_DIR} CMAKE=${CMAKE_COMMAND}
      MPIEXEC=${MPIEXEC_EXECUTABLE} PETSC_PREFIX=${A2GD_PETSC_PREFIX} PETSC_FC=${fortran}
      CC=${CMAKE_C_COMPILER} CXX=${CMAKE_CXX_COMPILER})
endfunction()

# The fuzz targets need clang to link; see their first lines. This lets the linter see them.
file(GLOB fuzz_sources CONFIGURE_DEPENDS program/fuzz/*.cpp)
add_library(fuzz_objects OBJECT EXCLUDE_FROM_ALL ${fuzz_sources})
target_link_libraries(fuzz_objects PRIVATE a2gd_problems)
set_target_properties(fuzz_objects PROPERTIES UNITY_BUILD OFF)

file(GLOB_RECURSE suites CONFIGURE_DEPENDS */CMakeLists.txt)
list(REMOVE_ITEM suites ${CMAKE_CURRENT_LIST_FILE})
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH directory)
  add_subdirectory(${directory})
endforeach()
