#!/usr/bin/env bash
# Signals end a job cleanly. The solver writes its monitor into a pipe that the test reads only
# after it has sent them, so the solve cannot finish first.
# shellcheck source=tests/support/script.sh
. "$(dirname "$0")/../../../support/script.sh"

solve=("$BUILD_DIR/bin/a2gd" poisson -problem paper -resolution 50 -tao_gttol 0 -tao_monitor
  -output u.vtu -report r.json -history h.csv)

# start RANKS OPTIONS...: returns once the solve is under way; `pid` is that of the last rank.
start() {
  local line
  rm -f monitor pid u.vtu r.json h.csv
  mkfifo monitor
  if (($1 == 1)); then
    "${solve[@]}" "${@:2}" >monitor 2>errors &
    echo $! >pid
  else
    # shellcheck disable=SC2016
    "$MPIEXEC" -n 1 bash -c 'exec "$@" >monitor' - "${solve[@]}" "${@:2}" : \
      -n $(($1 - 1)) bash -c 'echo $$ >pid; exec "$@"' - "${solve[@]}" "${@:2}" 2>errors &
  fi
  job=$!
  exec 3<monitor
  while read -r line <&3 && [[ $line != *Residual* ]]; do :; done
  pid=$(<pid)
}

expect_status() {
  local status=0
  wait "$job" || status=$?
  ((status == $1)) || fail "exit status $status, not $1: $(<errors)"
}

# stop_with SIGNAL RANKS OPTIONS...
stop_with() {
  start "${@:2}"
  kill -s "$1" "$pid"
  cat <&3 >summary
  expect_status 2
  grep -q "stopped by SIG$1" summary || fail "$*: $(tail summary)"
  grep -q '"converged": false' r.json || fail "$*: the report claims convergence"
  grep -q "\"signal\": \"SIG$1\"" r.json || fail "$*: the report lacks the signal"
  [[ -s u.vtu && -s h.csv ]] || fail "$*: an output is missing"
}

stop_with INT 1
stop_with TERM 2
stop_with USR1 2 -tao_type cg

# The second Ctrl-C ends a run that is stuck, here in writing to a pipe that nobody has opened.
mkfifo unread
start 1 -history unread
kill -s INT "$pid"
until grep -q 'Ctrl-C again' errors; do sleep 0.05; done
sleep 0.05
kill -s INT "$pid"
expect_status 130

# Before the solve there is nothing to save, and an older result stays.
echo older >x.txt
"$BUILD_DIR/bin/a2gd" solve -matrix unread -output x.txt 2>errors &
job=$!
exec 4>unread
kill -s TERM "$job"
expect_status 2
grep -q 'stopped by SIGTERM before' errors || fail "no message: $(<errors)"
[[ $(<x.txt) == older ]] || fail "the older result is lost"
