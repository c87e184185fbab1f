#!/bin/bash
# One grid as a job array. Each task computes a shard, resubmitting itself as grid.sbatch does, and
# the last to end merges all into DIR/table.h5. Run this on the login node:
#
#   array.sh SHARDS RUN.toml DIR [OPTIONS OF SBATCH ...]
set -euo pipefail

if (($# < 3)); then
  echo "usage: $0 SHARDS RUN.toml DIR [OPTIONS OF SBATCH ...]" >&2
  exit 2
fi
shards=$1 run=$2 folder=$3
shift 3

# A mistake should show here and once, not in every task.
"${APSIS:-apsis}" grid "$run" --output "$folder" --shard "0/$shards" --dry-run

APSIS_SHARDS=$shards sbatch --array="0-$((shards - 1))" "$@" \
  "$(dirname "$0")/grid.sbatch" "$run" --output "$folder"
