#!/usr/bin/env bash
# Runs one spec in one allocation: a coordinator on its first node and a worker on every node. It writes the results and stops.
#
#   sbatch --nodes 4 --time 2:00:00 deploy/slurm/run.sbatch SPEC [FOLDER]
#
# FOLDER, by default NAME.results, must be on a file system that all the nodes share. It keeps the progress, so if time runs
# out, the same command goes on from there. `sweep` must be on the PATH. The job takes whole nodes, with all their memory.
#
#SBATCH --job-name=sweep
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --signal=B:USR1@60
set -euo pipefail

spec=${1:?Give the spec: sbatch run.sbatch SPEC [FOLDER]}
out=${2:-$(basename "$spec" .toml).results}

# This job is a cluster of its own, whichever one the user's shell is set up for.
unset "${!SWEEP_@}"

# A mistake in the spec ends the job before anything is started.
sweep check "$spec" >/dev/null

# The address by which Slurm itself reaches this node.
node_address() { scontrol show node "$SLURMD_NODENAME" | sed -n 's/.*NodeAddr=\([^ ]*\).*/\1/p'; }

# Debian resolves a machine's own name to loopback, where no other machine could reach it. For such a name this prints the address
# that stands for every interface, and otherwise nothing.
bind_for() {
  [[ $1 != localhost && $1 != 127.* && $1 != *:* ]] || return 0
  getent ahosts "$1" | awk '/^127\./ { four = 1 } /^::1 / { six = 1 } END { print four ? "0.0.0.0" : six ? "::" : "" }' || true
}
export -f node_address bind_for
host=$(node_address)

# The workers leave first, so that the coordinator stores all that they have computed.
client='' workers='' coordinator='' private=''
stop() {
  trap '' USR1 TERM
  [[ -z $client ]] || kill "$client" 2>/dev/null || true
  while [[ -n $workers ]] && kill -0 "$workers" 2>/dev/null; do
    # The signal is lost if the workers have not started yet, so it is sent again after a while.
    scancel --signal=TERM "$SLURM_JOB_ID" || true
    timeout 15 tail --pid="$workers" -f /dev/null || true
  done
  [[ -z $coordinator ]] || { kill "$coordinator" 2>/dev/null; wait "$coordinator"; } || true
  [[ -z $private ]] || rm -rf "$private"
}
trap stop EXIT
trap 'echo "The job is ending before the sweep. Its progress is in $out: submit the same command to go on." >&2; exit 130' USR1 TERM

# Other users share the network, so the nodes use TLS and a token that only this user can read.
mkdir -p "$out"
private=$(mktemp -d "$out/.slurm-XXXXXX")
sweep certs --out "$private" --host "$host" >/dev/null 2>&1
export SWEEP_CERTS=$private SWEEP_LOG_FORMAT=text

# Free ports let several such jobs share a node. The log says which were taken.
log=$out/coordinator.log
: >"$log"
SWEEP_BIND=$(bind_for "$host") sweep node --role coordinator --host "$host" --port 0 --api-port 0 --db "$out/progress.db" 2>"$log" &
coordinator=$!
until [[ $(<"$log") =~ Listening\ at\ ([^ ]+)\ .*API\ is\ at\ [^[:space:]]+:([0-9]+) ]]; do
  kill -0 "$coordinator" 2>/dev/null || { cat "$log" >&2; exit 1; }
  sleep 0.2
done
export SWEEP_JOIN=${BASH_REMATCH[1]} SWEEP_CLUSTER=https://$host:${BASH_REMATCH[2]}
echo "The dashboard is at $SWEEP_CLUSTER/, and its token is in $private/token."

# An earlier job may have left another spec unfinished in this folder. Cancelled, it keeps its tiles but takes no workers.
for id in $(sweep status --state running,paused | grep -oE '^[0-9a-f]{12} ' || true); do
  sweep cancel "$id" >/dev/null
done

# One worker that dies does not end the others.
srun --ntasks="$SLURM_JOB_NUM_NODES" --ntasks-per-node=1 --whole --cpu-bind=none --export=ALL --kill-on-bad-exit=0 --wait=0 \
  bash -c 'host=$(node_address)
    SWEEP_BIND=$(bind_for "$host") exec sweep node --role worker --host "$host" --threads "$SLURM_CPUS_ON_NODE" --log-level warning' &
workers=$!

sweep run "$spec" --cluster "$SWEEP_CLUSTER" --out "$out" &
client=$!
while kill -0 "$client" 2>/dev/null; do
  kill -0 "$workers" 2>/dev/null || { echo 'Every worker has ended.' >&2; exit 1; }
  kill -0 "$coordinator" 2>/dev/null || { echo "The coordinator has ended. $log says why." >&2; exit 1; }
  sleep 1
done
wait "$client"
