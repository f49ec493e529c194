a2gd_add_test(linear_commands SOURCES *.cpp)
add_dependencies(linear_commands_test a2gd_program)
