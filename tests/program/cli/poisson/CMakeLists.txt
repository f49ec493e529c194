a2gd_add_test(poisson_command SOURCES *.cpp)
add_dependencies(poisson_command_test a2gd_program)
