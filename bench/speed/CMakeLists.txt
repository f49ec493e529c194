add_subdirectory(race)

# PETSc's tutorials as they are, optimised and linked to PETSc alone.
find_path(A2GD_TAO_TUTORIALS unconstrained/tutorials/minsurf2.c NO_DEFAULT_PATH
          PATHS ${PETSC_DIR}/src/tao ${A2GD_PETSC_PREFIX}/../src/tao
                ${A2GD_PETSC_PREFIX}/share/petsc/examples/src/tao
          DOC "PETSc's src/tao directory")
foreach(name minsurf2 plate2 jbearing2)
  file(GLOB source ${A2GD_TAO_TUTORIALS}/*/tutorials/${name}.c)
  if(source)
    add_executable(a2gd_tutorial_${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(a2gd_tutorial_${name} PRIVATE a2gd::petsc m)
    target_compile_options(a2gd_tutorial_${name} PRIVATE -w)
    set_target_properties(a2gd_tutorial_${name} PROPERTIES UNITY_BUILD OFF
                          EXPORT_COMPILE_COMMANDS OFF)
    add_dependencies(a2gd_bench_all a2gd_tutorial_${name})
  endif()
endforeach()
