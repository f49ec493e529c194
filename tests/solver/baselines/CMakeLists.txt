a2gd_add_test(baselines SOURCES *.cpp LIBRARIES a2gd_problems RANKS 1 3)
