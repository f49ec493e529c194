a2gd_add_test(term_solves SOURCES *_test.cpp LIBRARIES a2gd RANKS 1 3)
