add_subdirectory(scaling/mpi_probe)
add_subdirectory(speed/race)
add_subdirectory(suite/tao)
