foreach(part IN ITEMS reference readme guide python)
  a2gd_add_script_test(docs.${part} docs.sh ${part})
endforeach()
