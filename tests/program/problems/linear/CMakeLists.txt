a2gd_add_test(linear_problems SOURCES *.cpp LIBRARIES a2gd_problems RANKS 1 3)
