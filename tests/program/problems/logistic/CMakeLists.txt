a2gd_add_test(logistic SOURCES *.cpp LIBRARIES a2gd_problems RANKS 1 2 7)
