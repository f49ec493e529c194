# What `cmake --install` puts in a prefix. The prefix may be chosen then, and moved afterwards.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set_target_properties(a2gd PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS a2gd EXPORT a2gd-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/a2gd TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)

if(A2GD_HAS_FORTRAN)
  set(modules ${CMAKE_INSTALL_INCLUDEDIR}/a2gd/fortran)
  set_target_properties(a2gd_fortran PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  set_property(TARGET a2gd_fortran APPEND PROPERTY INSTALL_RPATH $ORIGIN)
  install(TARGETS a2gd_fortran EXPORT a2gd-targets INCLUDES DESTINATION ${modules})
  install(DIRECTORY ${A2GD_FORTRAN_MODULES}/ DESTINATION ${modules})
endif()

if(A2GD_BUILD_PROGRAM)
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(a2gd_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  set_property(TARGET a2gd_program APPEND PROPERTY INSTALL_RPATH $ORIGIN/${bin_to_lib})
  install(TARGETS a2gd_program)
  install(DIRECTORY meshes DESTINATION ${CMAKE_INSTALL_DATADIR}/a2gd)
  # Laid out as in the checkout, so that the links between the pages hold.
  install(FILES README.md TYPE DOC)
  install(DIRECTORY docs examples TYPE DOC)
endif()

# The library works only with the PETSc and MPI it was built for, so both descriptions name those
# instead of searching again.
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/a2gd)
set(generated ${PROJECT_BINARY_DIR}/package)
install(EXPORT a2gd-targets NAMESPACE a2gd:: DESTINATION ${package_directory})
configure_file(cmake/a2gd-config.cmake.in ${generated}/a2gd-config.cmake @ONLY)
write_basic_package_version_file(${generated}/a2gd-config-version.cmake
                                 COMPATIBILITY SameMajorVersion)
install(FILES ${generated}/a2gd-config.cmake ${generated}/a2gd-config-version.cmake
        DESTINATION ${package_directory})

file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH pc_libdir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
string(REGEX REPLACE "/$" "" pc_to_prefix ${pc_to_prefix})
list(TRANSFORM A2GD_PETSC_USAGE_INCLUDES PREPEND -I OUTPUT_VARIABLE pc_includes)
list(TRANSFORM A2GD_PETSC_USAGE_DEFINITIONS PREPEND -D OUTPUT_VARIABLE pc_definitions)
list(TRANSFORM A2GD_PETSC_USAGE_LIBRARIES REPLACE "^(/.*)/lib([^/]+)[.]so$"
     "-L\\1 -Wl,-rpath,\\1 -l\\2" OUTPUT_VARIABLE pc_libraries)
string(JOIN " " pc_cflags ${pc_includes} ${pc_definitions})
string(JOIN " " pc_libs ${pc_libraries})
set(pc_files a2gd.pc)
if(A2GD_HAS_FORTRAN)
  list(APPEND pc_files a2gd-fortran.pc)
endif()
foreach(file IN LISTS pc_files)
  configure_file(cmake/${file}.in ${generated}/${file} @ONLY)
  install(FILES ${generated}/${file} DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()
