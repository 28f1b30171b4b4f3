#!/usr/bin/env bash
# Lends a node, with all its memory, to a cluster that runs elsewhere, until there has been nothing to compute for ten minutes.
#
#   export SWEEP_JOIN=a.example.org:7470 SWEEP_CERTS=$HOME/certs
#   sbatch --array 1-8 --time 4:00:00 deploy/slurm/workers.sbatch
#
# A minute before the time limit Slurm sends SIGTERM, on which the worker hands back its leases and leaves.
#
#SBATCH --job-name=sweep-worker
#SBATCH --nodes=1
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --signal=B:TERM@60
set -euo pipefail

# Debian resolves a machine's own name to loopback, where no other machine could reach it. For such a name this prints the address
# that stands for every interface, and otherwise nothing.
bind_for() {
  [[ $1 != localhost && $1 != 127.* && $1 != *:* ]] || return 0
  getent ahosts "$1" | awk '/^127\./ { four = 1 } /^::1 / { six = 1 } END { print four ? "0.0.0.0" : six ? "::" : "" }' || true
}

# On a coordinator's own machine the route to it may be loopback, so the worker goes by the coordinator's name instead.
: "${SWEEP_JOIN:?Export the coordinators as SWEEP_JOIN=HOST:PORT,...}"
for seed in ${SWEEP_JOIN//,/ }; do
  bind=$(bind_for "${seed%:*}")
  [[ -z $bind || -n ${SWEEP_HOST:-} ]] || export SWEEP_HOST=${seed%:*} SWEEP_BIND=$bind
done

export SWEEP_HOST=${SWEEP_HOST:-auto} SWEEP_IDLE_EXIT=${SWEEP_IDLE_EXIT:-10m}
exec sweep node --role worker --threads "$SLURM_CPUS_ON_NODE"
