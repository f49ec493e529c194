foreach(use IN ITEMS program contents manual find_package pkg_config c fortran fortran_module
                     petsc4py)
  a2gd_add_script_test(install.${use} installed.sh ${use})
endforeach()
a2gd_add_script_test(install.fetch_content fetch_content.sh)
a2gd_add_script_test(install.pip pip.sh)
a2gd_add_script_test(install.deb deb.sh)
a2gd_add_script_test(install.refused_petsc refused_petsc.sh)

set(A2GD_OTHER_PETSC "" CACHE STRING "More PETSc libraries, of other kinds, for install.mismatch")
file(GLOB debian_petsc /usr/lib/*/libpetsc*_real.so.*.*.* /usr/lib/*/libpetsc*_complex.so.*.*.*)
list(GET A2GD_PETSC_USAGE_LIBRARIES 0 own_petsc)
add_executable(petsc_host petsc_host.c)
target_link_libraries(petsc_host PRIVATE ${CMAKE_DL_LIBS})
a2gd_add_script_test(install.mismatch mismatch.sh $<TARGET_FILE:petsc_host> ${own_petsc}
                     ${debian_petsc} ${A2GD_OTHER_PETSC})

# add_on_released_header(TARGET SOURCE)
function(add_on_released_header target source)
  add_executable(${target} ${source})
  target_include_directories(${target} BEFORE PRIVATE released/include)
  target_link_libraries(${target} PRIVATE a2gd m)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endfunction()

add_on_released_header(released_program released/program.c)
# These two examples are as they were released.
add_on_released_header(released_embed ${PROJECT_SOURCE_DIR}/examples/embed.cpp)
add_on_released_header(released_custom_prox ${PROJECT_SOURCE_DIR}/examples/custom_prox.c)
add_executable(rebuilt_program released/program.c)
target_link_libraries(rebuilt_program PRIVATE a2gd m)
a2gd_add_script_test(install.released released.sh $<TARGET_FILE:released_program>
                     $<TARGET_FILE:rebuilt_program> $<TARGET_FILE:released_embed>
                     $<TARGET_FILE:released_custom_prox>)
string(JOIN : includes ${PROJECT_SOURCE_DIR}/include ${A2GD_PETSC_USAGE_INCLUDES})
set_property(TEST install.released APPEND PROPERTY ENVIRONMENT INCLUDES=${includes})
