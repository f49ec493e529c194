a2gd_add_test(poisson SOURCES *.cpp LIBRARIES a2gd_problems RANKS 1 2 3 4)
