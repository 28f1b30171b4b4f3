#!/usr/bin/env bash
# Lends a node to a cluster that runs elsewhere, until there has been nothing to compute for ten minutes.
#
#   export SWEEP_JOIN=a.example.org:7470 SWEEP_CERTS=$HOME/certs
#   sbatch --array 1-8 --time 4:00:00 deploy/slurm/workers.sbatch
#
# A minute before the time limit Slurm sends SIGTERM, on which the worker hands back its leases and leaves.
#
#SBATCH --job-name=sweep-worker
#SBATCH --nodes=1
#SBATCH --exclusive
#SBATCH --signal=B:TERM@60
set -euo pipefail

export SWEEP_HOST=${SWEEP_HOST:-auto} SWEEP_IDLE_EXIT=${SWEEP_IDLE_EXIT:-10m}
exec sweep node --role worker --threads "$SLURM_CPUS_ON_NODE"
