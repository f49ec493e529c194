a2gd_add_test(found_metric SOURCES *_test.cpp LIBRARIES a2gd RANKS 1 3)
