add_subdirectory(scaling/mpi_probe)
add_subdirectory(speed)
add_subdirectory(suite/tao)
add_subdirectory(terms/trace)
