add_executable(a2gd_trace trace.cpp term_cases.cpp)
target_include_directories(a2gd_trace PRIVATE ../..)
target_link_libraries(a2gd_trace PRIVATE a2gd::a2gd a2gd_support)
add_dependencies(a2gd_bench_all a2gd_trace)
