a2gd_add_test(tao SOURCES *_test.cpp LIBRARIES a2gd RANKS 1 2 3 4)
# The test for leaks needs PETSc to count its memory, which it does under either of the first two.
set_property(TEST tao.np1 APPEND PROPERTY ENVIRONMENT PETSC_OPTIONS=-malloc_debug)
set_property(TEST tao.np3 APPEND PROPERTY ENVIRONMENT PETSC_OPTIONS=-malloc_dump)
set_property(TEST tao.np2 APPEND PROPERTY ENVIRONMENT PETSC_OPTIONS=-fp_trap)
