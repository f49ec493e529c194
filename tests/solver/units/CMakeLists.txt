a2gd_add_test(units SOURCES *_test.cpp LIBRARIES a2gd RANKS 1 3)
