#!/bin/bash
#SBATCH --job-name=a2gd
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=32
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
#
# A solve that needs more time than one job has. Five minutes before the limit, Slurm signals the
# ranks. They save a checkpoint and end, and the job queues itself again to go on from there.
#
#   sbatch examples/requeue.slurm poisson -problem obstacle -resolution 4000 -output u.vtu
#
# A2GD names the program. The periodic checkpoints are for a job that is killed without notice.
set -euo pipefail
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1

# A requeued job keeps its number.
checkpoint=a2gd-${SLURM_JOB_ID:?submit this script with sbatch}.checkpoint
report=a2gd-$SLURM_JOB_ID.json
rm -f "$report"

status=0
srun "${A2GD:-build/bin/a2gd}" "$@" -report "$report" \
  -tao_a2gd_checkpoint "$checkpoint" -tao_a2gd_checkpoint_interval 600 -tao_a2gd_resume || status=$?

# Another turn would not help a solve that gave up, or a job whose time ran out before the solve.
if ((status == 2)) && grep -qs '"signal": "SIGUSR1"' "$report"; then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
