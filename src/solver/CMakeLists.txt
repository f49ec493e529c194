set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# The unit tests link the layers, since the library exports only its C API.
a2gd_add_layer(method)
a2gd_add_layer(terms a2gd_support)
target_include_directories(a2gd_terms PUBLIC ${PROJECT_SOURCE_DIR}/include)
a2gd_add_layer(archive a2gd_support)
a2gd_add_layer(problem a2gd_terms)
a2gd_add_layer(sparsity a2gd_archive a2gd_terms)
a2gd_add_layer(geometry a2gd_method a2gd_sparsity a2gd_problem)
a2gd_add_layer(kernels a2gd_geometry)
a2gd_add_layer(search a2gd_kernels)

file(GLOB sources CONFIGURE_DEPENDS tao/*.cpp)
add_library(a2gd SHARED ${sources})
add_library(a2gd::a2gd ALIAS a2gd)
a2gd_expose_headers(a2gd PRIVATE tao)
target_include_directories(a2gd PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(a2gd PUBLIC a2gd::petsc PRIVATE a2gd_search)
# Before 1.0, a minor release may change the binary interface.
set_target_properties(a2gd PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
if(NOT APPLE)
  set(exports ${PROJECT_SOURCE_DIR}/cmake/a2gd-exports.map)
  target_link_options(a2gd PRIVATE LINKER:--version-script=${exports})
  set_target_properties(a2gd PROPERTIES LINK_DEPENDS ${exports})
endif()
