# Always a target, so that the linter sees it with or without a Fortran compiler.
add_library(a2gd_fortran_callbacks OBJECT EXCLUDE_FROM_ALL callbacks.cpp)
target_link_libraries(a2gd_fortran_callbacks PRIVATE a2gd a2gd_support)
set_target_properties(a2gd_fortran_callbacks PROPERTIES POSITION_INDEPENDENT_CODE ON
                      CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
if(NOT A2GD_HAS_FORTRAN)
  return()
endif()

# The sources name PETSc's header through a macro: CMake's scanner for Makefiles takes minutes or
# more to follow that of PETSc 3.25.
add_library(a2gd_fortran SHARED a2gd.F90 c.F90 method.F90 problem.F90 results.F90 terms.F90
            $<TARGET_OBJECTS:a2gd_fortran_callbacks>)
add_library(a2gd::fortran ALIAS a2gd_fortran)
target_link_libraries(a2gd_fortran PUBLIC a2gd)
target_include_directories(a2gd_fortran PUBLIC $<BUILD_INTERFACE:${A2GD_FORTRAN_MODULES}>)
# PETSc's macros make long lines. Before 3.24 its PetscBool is a logical as wide as C's enum.
target_compile_options(a2gd_fortran
    PUBLIC $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-ffree-line-length-none>
    PRIVATE $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-Wall -Wno-c-binding-type>)
get_target_property(soname a2gd SOVERSION)
set_target_properties(a2gd_fortran PROPERTIES EXPORT_NAME fortran EXPORT_COMPILE_COMMANDS OFF
                      Fortran_MODULE_DIRECTORY ${A2GD_FORTRAN_MODULES}
                      VERSION ${PROJECT_VERSION} SOVERSION ${soname})
