#!/usr/bin/env bash
# released.sh PROGRAM REBUILT_PROGRAM EXAMPLES...: all but the second were compiled on the header of
# release 0.1.0, and run here with today's library.
# shellcheck source=tests/support/script.sh
. "$SOURCE_DIR/tests/support/script.sh"

header=$SOURCE_DIR/tests/install/released/include/a2gd/a2gd.h
[[ $(sha256sum <"$header") == f4311e6546db42af* ]] || fail "the released header was changed"

# The name under which released programs ask for the library.
run readelf -d "$1"
expect_text "[liba2gd.so.0.1]"

sed -n 's/^A2GD_EXTERN PetscErrorCode \([A-Za-z0-9]*\)(.*/\1/p' "$header" | sort >released
nm -D --undefined-only "$1" | awk '/TaoA2GD/ { print $2 }' | sort >called
diff released called || fail "the program must call every released function"

LD_BIND_NOW=1 run "$1"
grep layout: <<<"$output" >released_layout
run "$2" -options_left -tao_a2gd_variant tuned -tao_a2gd_memory 2 -tao_a2gd_l0 4 -tao_a2gd_mu0 1 \
  -tao_a2gd_mu_min 0 -tao_a2gd_radius 20 -tao_a2gd_epsilon 1e-4 -tao_a2gd_epsilon_steps 8 \
  -tao_a2gd_warmup_type adproxgd -tao_a2gd_warmup_steps 2 -tao_a2gd_reject -tao_a2gd_restart 3 \
  -tao_a2gd_fused false -tao_a2gd_prox none -tao_a2gd_pc_type none -tao_a2gd_metric_refresh false \
  -tao_a2gd_metric_refresh_interval 0 -tao_a2gd_monitor monitor.txt
expect_text "There are no unused options"
grep layout: <<<"$output" | diff released_layout - || fail "a struct or an enum has changed"

# C rejects a second declaration of a function whose parameters differ.
{
  echo '#include <a2gd/a2gd.h>'
  sed -n '/^\(A2GD_EXTERN\|typedef PetscErrorCode\)/ { :more; /;/! { N; b more }; p }' "$header"
} >declared_twice.c
IFS=: read -ra folders <<<"$INCLUDES"
run "$CC" -fsyntax-only "${folders[@]/#/-I}" declared_twice.c

for example in "${@:3}"; do
  run_on 2 "$example"
  expect_small_error
done
