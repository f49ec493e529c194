# Puts the package together in python/a2gd of the build directory. setup.py packs the same files.
set(package ${PROJECT_BINARY_DIR}/python/a2gd)
file(MAKE_DIRECTORY ${package})

# It finds Python's functions in the process that loads it.
add_library(a2gd_python MODULE callbacks.c process.cpp)
target_include_directories(a2gd_python PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(a2gd_python PRIVATE a2gd_support)
target_compile_definitions(a2gd_python PRIVATE A2GD_VERSION="${PROJECT_VERSION}")
set_target_properties(a2gd_python PROPERTIES OUTPUT_NAME callbacks
                      LIBRARY_OUTPUT_DIRECTORY ${package})
add_dependencies(a2gd_python a2gd)

file(GLOB files CONFIGURE_DEPENDS a2gd/*.py a2gd/py.typed)
foreach(file IN LISTS files ITEMS ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/liba2gd.so)
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()
