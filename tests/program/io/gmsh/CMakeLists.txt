a2gd_add_test(gmsh SOURCES *.cpp LIBRARIES a2gd_io)
