#!/bin/bash
#SBATCH --job-name=a2gd-scaling
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=32
#SBATCH --exclusive
#SBATCH --time=02:00:00
#
# Strong and weak scaling, on 1, 2, 4, ... ranks up to all of the job's. In the checkout, on a file
# system that the nodes share, and with your site's PETSc and MPI loaded:
#
#   cmake -B build -DA2GD_BUILD_BENCH=ON && cmake --build build --target a2gd_bench_all
#   sbatch --nodes=8 examples/scaling.slurm [options of ./dev bench scaling]
#
# It needs Python 3.10 with matplotlib; PYTHON names the interpreter.
set -euo pipefail
cd "${SLURM_SUBMIT_DIR:?submit this script with sbatch}"
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1

tasks=${SLURM_NTASKS:-$((SLURM_JOB_NUM_NODES * SLURM_NTASKS_PER_NODE))}
ranks=$tasks
for ((count = 1; count < tasks; count *= 2)); do ranks+=,$count; done

# Pack: fill one node before the next. Add the --mpi option that your site asks for.
"${PYTHON:-python3}" -m bench.scaling strong weak \
  --build "${A2GD_BUILD_DIR:-build}" --output "scaling-$SLURM_JOB_ID" \
  --launcher "srun --ntasks={ranks} --distribution=block,Pack --cpu-bind=cores" --ranks "$ranks" \
  --unknowns 5e6 --rows 1e7 --unknowns-per-rank 250000 --rows-per-rank 250000 --repeats 3 "$@"
