add_library(a2gd_suite_tao MODULE minimise.cpp)
target_include_directories(a2gd_suite_tao PRIVATE ../..)
target_link_libraries(a2gd_suite_tao PRIVATE a2gd::a2gd a2gd_support)
add_dependencies(a2gd_bench_all a2gd_suite_tao)
