a2gd_add_test(logistic_commands SOURCES *.cpp)
add_dependencies(logistic_commands_test a2gd_program)
