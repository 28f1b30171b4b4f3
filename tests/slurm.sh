#!/usr/bin/env bash
# Runs the scripts of deploy/slurm under a real Slurm of two nodes. Run it as root, with slurmctld, slurmd, slurm-client, munge,
# iproute2 and jq installed:
#
#   tests/slurm.sh [PUBLISHED_SWEEP]
#
# Slurm gets a folder and a key of its own, and each node a network namespace, so nothing meets the machine's own Slurm or network.
# As on Debian, each node resolves its own name to loopback.
set -euo pipefail
((EUID == 0)) || { echo 'Making a network namespace needs root.' >&2; exit 2; }
[[ -n ${SLURM_TEST_INSIDE:-} ]] || SLURM_TEST_INSIDE=1 exec unshare --net "$0" "$@"
checkout=$(cd "$(dirname "$0")/.." && pwd)
sweep=${1:+$(realpath "$1")}
work=$(mktemp -d)
daemons=()
cd "$work"

fail() { tail -n 20 ./*.log ./*.out >&2; echo "FAILED: $1" >&2; exit 1; }
field() { scontrol show job "$1" | sed -n "s/.*\b$2=\([^ ]*\).*/\1/p"; }
has_ended() { [[ $(field "$1" JobState) =~ COMPLETED|FAILED|TIMEOUT|CANCELLED ]]; }
expect_exit() { [[ $(field "$1" ExitCode) == "$2:0" ]] || fail "Job $1 ended with $(field "$1" ExitCode), not $2."; }
expect_memory() { [[ $(field "$1" MinMemoryNode) == 0 ]] || fail "Job $1 did not ask for its nodes' memory."; }
has_own_network() { [[ $(readlink "/proc/$1/ns/net") != "$(readlink /proc/self/ns/net)" ]]; }
nodes_are_idle() { [[ $(sinfo --noheader --states idle --format %D 2>/dev/null) == 2 ]]; }

# exec_with_hosts FILE COMMAND...
exec_with_hosts() { exec unshare --mount sh -c 'mount --bind "$0" /etc/hosts && exec "$@"' "$@"; }

await() {
  local deadline=$((SECONDS + 300))
  until "${@:2}"; do
    ((SECONDS < deadline)) || fail "No sign that $1."
    sleep 0.5
  done
  echo "[${SECONDS}s] $1"
}

clean_up() {
  set +e
  scancel --user root
  for _ in {1..60}; do [[ -n $(squeue --noheader) ]] && sleep 0.5; done
  { kill "${daemons[@]}"; wait; } 2>/dev/null
  rm -rf "$work"
}

if [[ -z $sweep ]]; then
  dotnet publish "$checkout/src/SweepCluster.Cli" -c Release -o published --no-restore >/dev/null
  sweep=$work/published/sweep
fi
PATH=$(dirname "$sweep"):$PATH

# Node one has this network namespace, and node two that of a process which only sleeps.
unshare --net sleep infinity &
two=$!
daemons+=("$two")
trap clean_up EXIT
await 'node two has a network' has_own_network "$two"
ip link add wire type veth peer name wire netns "$two"
link_up='ip link set lo up && ip link set wire up && ip address add "$0/24" dev wire'
sh -c "$link_up" 192.0.2.1
nsenter --target "$two" --net sh -c "$link_up" 192.0.2.2
printf '127.0.0.1 localhost\n192.0.2.1 one\n192.0.2.2 two\n' >hosts
sed 's/192.0.2.1/127.0.1.1/' hosts >hosts-one
sed 's/192.0.2.2/127.0.1.1/' hosts >hosts-two

export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(192.0.2.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool-%n
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=10
MailProg=/bin/true
SlurmdParameters=config_overrides
NodeName=one NodeHostname=$(hostname -s) NodeAddr=one Port=6821 CPUs=1 RealMemory=2000
NodeName=two NodeHostname=$(hostname -s) NodeAddr=two Port=6822 CPUs=1 RealMemory=2000
PartitionName=all Nodes=one,two Default=YES
CONF
mkdir state spool-one spool-two
mungekey --create --keyfile munge.key
munged --foreground --force --key-file munge.key --socket "$work/munge.socket" --pid-file munge.pid --seed-file munge.seed 2>munge.log &
daemons+=($!)
await 'munge is up' test -S munge.socket
exec_with_hosts hosts slurmctld -D 2>slurmctld.log &
daemons+=($!)
exec_with_hosts hosts-one slurmd -D -N one 2>slurmd-one.log &
daemons+=($!)
exec_with_hosts hosts-two nsenter --target "$two" --net slurmd -D -N two 2>slurmd-two.log &
daemons+=($!)
await 'both nodes are idle' nodes_are_idle

sweep init paper --out . >/dev/null 2>&1
sweep run paper.toml --out local >/dev/null 2>&1
job=$(sbatch --parsable --nodes 2 --time 10 "$checkout/deploy/slurm/run.sbatch" paper.toml)
await 'the job has ended' has_ended "$job"
expect_exit "$job" 0
expect_memory "$job"
cmp local/result.json paper.results/result.json || fail 'The result is not that of a local run.'
[[ $(jq '[.nodes[] | select(.roles == ["worker"])] | length' paper.results/run.json) == 2 ]] || fail 'There were not two workers.'
! compgen -G 'paper.results/.slurm-*' >/dev/null || fail 'The keys were left behind.'

# This grid takes hours. With a limit of two minutes, Slurm's warning comes within the first or soon after it.
sed 's/to = 3.9, step = 0.005/to = 3.9, step = 0.00005/; s/to = 0.62, step = 0.005/to = 0.62, step = 0.00005/' paper.toml \
    | sed 's/to = 0.999, step = 0.001/to = 0.999, step = 0.0001/' >long.toml
job=$(sbatch --parsable --nodes 2 --time 2 "$checkout/deploy/slurm/run.sbatch" long.toml)
await 'the long job has ended' has_ended "$job"
expect_exit "$job" 130
[[ $(grep -c 'has left' long.results/coordinator.log) -ge 2 ]] || fail 'The workers did not leave cleanly.'
! grep -E 'does not answer|was removed' long.results/coordinator.log || fail 'A node was lost.'

job=$(sbatch --parsable --nodes 2 --time 10 --mem 1500 "$checkout/deploy/slurm/run.sbatch" long.toml)
await 'the same command goes on from the stored tiles' grep -qs '^Resuming at' "slurm-$job.out"
scancel "$job"
await 'the cancelled job has ended' has_ended "$job"

sweep certs --out certs --host one,192.0.2.1 >/dev/null 2>&1
export SWEEP_CERTS=$work/certs SWEEP_CLUSTER=192.0.2.1:7480
exec_with_hosts hosts-one sweep node --role coordinator --host one --bind 0.0.0.0 --db standing.db --log-format text 2>standing.log &
daemons+=($!)
await 'a standing coordinator is up' grep -q 'is up' standing.log
id=$(sweep submit paper.toml 2>/dev/null)
jobs=()
for node in one two; do
  jobs+=("$(SWEEP_JOIN=one:7470 SWEEP_IDLE_EXIT=15s sbatch --parsable --nodelist $node --time 10 "$checkout/deploy/slurm/workers.sbatch")")
done
for job in "${jobs[@]}"; do
  await 'a lent worker has exited by itself' has_ended "$job"
  expect_exit "$job" 0
  expect_memory "$job"
  grep -qE 'Listening at (one|192\.0\.2\.2):' "slurm-$job.out" || fail 'A lent worker had an address that the other could not reach.'
done
[[ $(sweep status "$id" --json | jq -r .state) == finished ]] || fail 'The lent workers did not finish the sweep.'
echo 'The Slurm scripts work.'
