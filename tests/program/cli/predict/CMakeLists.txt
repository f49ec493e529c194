a2gd_add_test(predict_command SOURCES *.cpp)
add_dependencies(predict_command_test a2gd_program)
