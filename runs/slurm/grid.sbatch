#!/bin/bash
# One grid, over as many allocations as it takes:
#
#   sbatch [--ntasks=N --time=T --account=A ...] grid.sbatch RUN.toml [--output DIR]
#
# Two minutes before the time limit the job saves, stops and puts itself back in the queue.
# APSIS names the program, and APSIS_LAUNCHER what starts it: "srun --mpi=pmix", say, or "mpirun".
#
#SBATCH --job-name=apsis
#SBATCH --ntasks=32
#SBATCH --mem-per-cpu=1G
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Load your cluster's modules here.

most_restarts=100
read -ra launcher <<<"${APSIS_LAUNCHER:-srun}"
export SLURM_KILL_BAD_EXIT=1  # a rank that dies must not leave the others waiting

shard=()
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  shard=(--shard "$SLURM_ARRAY_TASK_ID/${APSIS_SHARDS:-$SLURM_ARRAY_TASK_COUNT}")
fi

# The shell runs a trap at once only while it is in `wait`, so the launcher goes in the background.
"${launcher[@]}" "${APSIS:-apsis}" grid "$@" "${shard[@]}" &
running=$!
warned=no
trap 'warned=yes; kill -USR1 "$running"' USR1
while kill -0 "$running" 2>/dev/null; do wait "$running"; done
wait "$running"
status=$?

# A signal that comes while the ranks start kills them, which loses nothing either.
if ((status == 75)) || [[ $warned == yes && $status -gt 3 ]]; then
  if ((${SLURM_RESTART_COUNT:-0} >= most_restarts)); then
    echo "Still unfinished after $most_restarts restarts: submit it again to go on." >&2
    exit 75
  fi
  echo "Back to the queue." >&2
  job=$SLURM_JOB_ID
  [[ -z ${SLURM_ARRAY_TASK_ID:-} ]] || job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  scontrol requeue "$job"
fi
exit "$status"
