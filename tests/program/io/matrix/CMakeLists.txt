a2gd_add_test(matrix_io SOURCES *.cpp LIBRARIES a2gd_io RANKS 1 3)
