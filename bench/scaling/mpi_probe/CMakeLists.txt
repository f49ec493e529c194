# Preloaded by the scaling benchmark. It takes only MPI from a2gd::petsc.
add_library(a2gd_mpi_probe MODULE probe.cpp wrappers.cpp)
target_link_libraries(a2gd_mpi_probe PRIVATE a2gd::petsc)
add_dependencies(a2gd_bench_all a2gd_mpi_probe)
