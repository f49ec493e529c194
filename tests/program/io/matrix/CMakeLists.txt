find_package(Threads REQUIRED)
a2gd_add_test(matrix_io SOURCES *.cpp LIBRARIES a2gd_io Threads::Threads RANKS 1 3)
