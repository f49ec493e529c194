# format_1.checkpoint was written by the first release with checkpoints. Never write it again.
if(TARGET a2gd_program)
  a2gd_add_script_test(checkpoint.kills kills.sh)
endif()
