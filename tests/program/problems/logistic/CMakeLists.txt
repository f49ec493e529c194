a2gd_add_test(logistic SOURCES *.cpp LIBRARIES a2gd_problems RANKS 1 2 5)

# The butterfly has several stages from 6 ranks on, and uneven ones on 7.
add_test(NAME logistic.np9 COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 9
         $<TARGET_FILE:logistic_test> --gtest_filter=*Butterfly*)
a2gd_set_up_tests(logistic.np9)
