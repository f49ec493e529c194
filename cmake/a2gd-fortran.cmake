# Enables Fortran if PETSc has modules and there is a compiler that reads them.
#
#   A2GD_HAS_FORTRAN        whether it did
#   A2GD_FORTRAN_MODULES    where the build puts our modules
set(A2GD_HAS_FORTRAN OFF)
set(A2GD_FORTRAN_MODULES ${PROJECT_BINARY_DIR}/fortran)
if(NOT A2GD_BUILD_FORTRAN)
  return()
endif()
if(NOT A2GD_PETSC_FC OR NOT EXISTS ${A2GD_PETSC_PREFIX}/include/petsctao.mod)
  message(STATUS "a2gd: no Fortran module, since this PETSc has no Fortran bindings")
  return()
endif()

# Only the compiler that wrote a module is sure to read it.
if(NOT CMAKE_Fortran_COMPILER AND NOT DEFINED ENV{FC})
  list(GET A2GD_PETSC_FC -1 petsc_compiler)
  find_program(A2GD_PETSC_FORTRAN_COMPILER NAMES ${petsc_compiler})
  # MPI's wrapper may be installed without the compiler that it runs.
  execute_process(COMMAND ${A2GD_PETSC_FORTRAN_COMPILER} --version RESULT_VARIABLE failure
                  OUTPUT_QUIET ERROR_QUIET)
  if(failure)
    message(STATUS "a2gd: no Fortran module, since PETSc's compiler ${petsc_compiler} does not run")
    return()
  endif()
  set(CMAKE_Fortran_COMPILER ${A2GD_PETSC_FORTRAN_COMPILER})
endif()
enable_language(Fortran)

set(probe ${PROJECT_BINARY_DIR}/CMakeFiles/uses_petsc.f90)
if(NOT A2GD_FORTRAN_READS_PETSC)
  file(WRITE ${probe} "program uses_petsc\n  use petsctao\nend program\n")
  try_compile(A2GD_FORTRAN_READS_PETSC ${PROJECT_BINARY_DIR} ${probe} LINK_LIBRARIES a2gd::petsc)
endif()
if(NOT A2GD_FORTRAN_READS_PETSC)
  message(WARNING "a2gd: no Fortran module, since ${CMAKE_Fortran_COMPILER} cannot read PETSc's")
  return()
endif()
set(A2GD_HAS_FORTRAN ON)
