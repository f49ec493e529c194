include(../cmake/a2gd-layers.cmake)

add_library(a2gd_support INTERFACE)
a2gd_expose_headers(a2gd_support INTERFACE support)
target_link_libraries(a2gd_support INTERFACE a2gd::petsc)

add_subdirectory(solver)
add_subdirectory(bindings)
if(A2GD_BUILD_PROGRAM)
  add_subdirectory(program)
endif()
