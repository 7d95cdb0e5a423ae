#!/bin/bash
# sbatch --array=1-N scan.sbatch N MODEL GRID... writes part-1.csv to part-N.csv, and skips those that are there.
#SBATCH --job-name=rxnrun-scan
#SBATCH --cpus-per-task=1
set -euo pipefail

shards=$1
shift
part=part-$SLURM_ARRAY_TASK_ID.csv
[[ -e $part ]] || rxnrun scan "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$shards" -o "$part"
