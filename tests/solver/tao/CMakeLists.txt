a2gd_add_test(tao SOURCES *_test.cpp LIBRARIES a2gd RANKS 1 2 3 4)
# PETSc counts its memory only under -malloc_debug, which the test for leaks needs.
set_property(TEST tao.np1 tao.np3 APPEND PROPERTY ENVIRONMENT PETSC_OPTIONS=-malloc_debug)
set_property(TEST tao.np2 APPEND PROPERTY ENVIRONMENT PETSC_OPTIONS=-fp_trap)
