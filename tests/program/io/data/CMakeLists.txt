a2gd_add_test(data_files SOURCES *.cpp LIBRARIES a2gd_io RANKS 1 3)
