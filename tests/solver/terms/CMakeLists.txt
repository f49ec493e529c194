a2gd_add_test(terms SOURCES *.cpp LIBRARIES a2gd_terms RANKS 1 2 3 4)
