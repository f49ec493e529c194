a2gd_add_test(program SOURCES *_test.cpp LIBRARIES a2gd_cli ${CMAKE_DL_LIBS})
add_dependencies(program_test a2gd_program)
# The README's commands compile a program against the PETSc that pkg-config finds.
set_property(TEST program APPEND PROPERTY ENVIRONMENT
             PKG_CONFIG_PATH=${A2GD_PETSC_PREFIX}/lib/pkgconfig
             LD_LIBRARY_PATH=${A2GD_PETSC_PREFIX}/lib:$ENV{LD_LIBRARY_PATH})

a2gd_add_script_test(signals signals.sh)
a2gd_add_script_test(requeue requeue.sh)
