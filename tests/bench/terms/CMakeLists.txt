if(A2GD_BUILD_BENCH)
  a2gd_add_script_test(bench.terms terms.sh)
endif()
