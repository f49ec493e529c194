find_package(nlohmann_json 3.9 REQUIRED)
find_package(FastFloat REQUIRED)
find_package(ZLIB REQUIRED)
find_package(LibArchive 3.3.3 REQUIRED)

a2gd_add_layer(io a2gd_support FastFloat::fast_float)
target_link_libraries(a2gd_io PRIVATE nlohmann_json::nlohmann_json ZLIB::ZLIB
                      LibArchive::LibArchive)
a2gd_add_layer(problems a2gd a2gd_io ${A2GD_PETSC_LAPACK})
a2gd_add_layer(cli a2gd_problems)

add_executable(a2gd_program cli/main.cpp)
target_compile_definitions(a2gd_program PRIVATE A2GD_VERSION="${PROJECT_VERSION}")
target_link_libraries(a2gd_program PRIVATE a2gd_cli)
set_target_properties(a2gd_program PROPERTIES OUTPUT_NAME a2gd)
