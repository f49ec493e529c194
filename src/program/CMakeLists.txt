find_package(nlohmann_json 3.9 REQUIRED)
find_package(FastFloat REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(LibArchive 3.3.3 REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)

a2gd_add_layer(io a2gd_support FastFloat::fast_float)
target_link_libraries(a2gd_io PRIVATE nlohmann_json::nlohmann_json ZLIB::ZLIB BZip2::BZip2
                      LibArchive::LibArchive ICU::uc)

option(A2GD_WITH_RBIO "Read Rutherford-Boeing files with SuiteSparse's RBio (GPL), if found" ON)
find_path(A2GD_RBIO_INCLUDE_DIR RBio.h PATH_SUFFIXES suitesparse)
find_library(A2GD_RBIO_LIBRARY rbio)
find_library(A2GD_SUITESPARSE_CONFIG_LIBRARY suitesparseconfig)
# RBio gets its input through Linux's files in memory.
if(A2GD_WITH_RBIO AND A2GD_RBIO_INCLUDE_DIR AND A2GD_RBIO_LIBRARY
   AND A2GD_SUITESPARSE_CONFIG_LIBRARY AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_compile_definitions(a2gd_io PUBLIC A2GD_HAVE_RBIO)
  target_include_directories(a2gd_io SYSTEM PRIVATE ${A2GD_RBIO_INCLUDE_DIR})
  target_link_libraries(a2gd_io PRIVATE ${A2GD_RBIO_LIBRARY} ${A2GD_SUITESPARSE_CONFIG_LIBRARY})
endif()

a2gd_add_layer(problems a2gd a2gd_io ${A2GD_PETSC_LAPACK})
a2gd_add_layer(cli a2gd_problems)

add_executable(a2gd_program cli/main.cpp)
target_compile_definitions(a2gd_program PRIVATE A2GD_VERSION="${PROJECT_VERSION}")
target_link_libraries(a2gd_program PRIVATE a2gd_cli)
set_target_properties(a2gd_program PROPERTIES OUTPUT_NAME a2gd)
