# A layer is a folder of src/ and a target. It sees its own headers and those of the layers that it
# links, and no others, so an include in the wrong direction does not compile.

# Lets TARGET and its users include FOLDER's headers as "<last part of FOLDER>/name.hpp".
function(a2gd_expose_headers target scope folder)
  cmake_path(GET folder FILENAME name)
  set(root ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${root}/${name} SYMBOLIC)
  target_include_directories(${target} ${scope} ${root})
endfunction()

# a2gd_add_layer(FOLDER targets...) makes the static library a2gd_FOLDER, which uses the targets.
function(a2gd_add_layer folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX /main.cpp$)
  add_library(a2gd_${folder} STATIC ${sources})
  a2gd_expose_headers(a2gd_${folder} PUBLIC ${folder})
  target_link_libraries(a2gd_${folder} PUBLIC ${ARGN})
endfunction()
