a2gd_add_script_test(checkpoint.kills kills.sh)
