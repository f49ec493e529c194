find_package(nlohmann_json 3.9 REQUIRED)
add_executable(a2gd_race race.cpp cases.cpp)
target_link_libraries(a2gd_race PRIVATE a2gd_cli nlohmann_json::nlohmann_json)
add_dependencies(a2gd_bench_all a2gd_race)
