a2gd_add_script_test(bindings.coverage coverage.sh)

foreach(part IN ITEMS api minimize guest loading other_petsc deblur fenicsx)
  a2gd_add_script_test(bindings.python.${part} python/run.sh ${part})
endforeach()

set(program absent)
if(A2GD_HAS_FORTRAN)
  add_executable(fortran_test fortran/problem.F90 fortran/api_test.F90)
  target_link_libraries(fortran_test PRIVATE a2gd::fortran)
  set_target_properties(fortran_test PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  set(program $<TARGET_FILE:fortran_test>)
endif()
a2gd_add_script_test(bindings.fortran fortran/run.sh ${program})
