# Builds on its own against an installed a2gd: cmake -B build -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.20)
project(a2gd_examples LANGUAGES C CXX)

if(NOT TARGET a2gd::a2gd)
  find_package(a2gd 0.1 REQUIRED)  # or any later release
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(embed embed.cpp)
target_link_libraries(embed PRIVATE a2gd::a2gd)

add_executable(custom_prox custom_prox.c)
target_link_libraries(custom_prox PRIVATE a2gd::a2gd m)

# PETSc alone: the solver arrives through -dll_append.
foreach(name IN ITEMS plain_tao membrane)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE a2gd::petsc m)
endforeach()

if(TARGET a2gd::fortran)
  enable_language(Fortran OPTIONAL)
  if(CMAKE_Fortran_COMPILER_LOADED)
    add_executable(custom_prox_fortran custom_prox.F90)
    target_link_libraries(custom_prox_fortran PRIVATE a2gd::fortran)
    set_target_properties(custom_prox_fortran PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endif()
endif()
