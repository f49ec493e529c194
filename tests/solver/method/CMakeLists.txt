a2gd_add_test(method SOURCES *_test.cpp LIBRARIES a2gd_method a2gd_support)
