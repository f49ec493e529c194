#!/usr/bin/env bash
# examples/requeue.slurm, with stand-ins for Slurm: a job on 2 ranks that is signalled queues itself
# again, and then ends as an unbroken one does.
# shellcheck source=tests/support/script.sh
. "$(dirname "$0")/../../../support/script.sh"

mkdir slurm
cat >slurm/srun <<'END'
#!/usr/bin/env bash
[[ -p monitor ]] || exec "$MPIEXEC" -n 2 "$@"
exec "$MPIEXEC" -n 1 bash -c 'exec "$@" >monitor' - "$@" : -n 1 bash -c 'echo $$ >pid; exec "$@"' - "$@"
END
printf '#!/bin/sh\necho "$@" >>scontrol.log\n' >slurm/scontrol
chmod +x slurm/*
export PATH=$PWD/slurm:$PATH A2GD=$BUILD_DIR/bin/a2gd SLURM_JOB_ID=7
job=(bash "$SOURCE_DIR/examples/requeue.slurm" poisson -problem paper -resolution 70
  -tao_gttol 1e-14 -tao_a2gd_monitor)

# The monitor's lines overfill the pipe, so the solve cannot finish before the signal.
mkfifo monitor
"${job[@]}" &
exec 3<monitor
while read -r line <&3 && [[ $line != '20 A2GD'* ]]; do :; done
kill -s USR1 "$(<pid)"
cat <&3 >/dev/null
wait $! && fail "the first turn was not stopped"
rm monitor
[[ $(<scontrol.log) == "requeue 7" ]] || fail "the job was not requeued"

evaluations() { sed -n 's/.*"evaluations": \([0-9]*\).*/\1/p' "$1"; }
first=$(evaluations a2gd-7.json)
"${job[@]}" >summary
grep -q '"resumed": true' a2gd-7.json || fail "the second turn started afresh"
[[ $(<scontrol.log) == "requeue 7" ]] || fail "a finished job was requeued"

SLURM_JOB_ID=8 "${job[@]}" >summary
total=$((first + $(evaluations a2gd-7.json))) unbroken=$(evaluations a2gd-8.json)
((total <= unbroken + 5)) || fail "$total evaluations in two turns, and $unbroken in one"
