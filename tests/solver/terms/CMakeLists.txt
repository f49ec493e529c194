a2gd_add_test(terms SOURCES *_test.cpp LIBRARIES a2gd_terms a2gd RANKS 1 2 3 4)
