#!/usr/bin/env bash
# Splits a cluster of three across network namespaces, in the middle of a sweep. Both sides still reach the database, which is
# the case in which a split brain would do harm. Run it as root, with PostgreSQL, iproute2, curl and jq installed:
#
#   tests/partition.sh [PUBLISHED_SWEEP]
#
# All traffic stays inside namespaces that it makes and removes.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
((EUID == 0)) || { echo 'Making network namespaces needs root.' >&2; exit 2; }
sweep=${1:+$(realpath "$1")}
postgres=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1)
work=$(mktemp -d)
hub=254
nodes=(1 2 3)
declare -A pid
cd "$work"

space() { echo "sweep-$$-$1"; }
address() { echo "10.74.70.$1"; }
inside() { ip netns exec "$(space "$1")" "${@:2}"; }
as_postgres() { inside $hub runuser -u nobody -- "$postgres/$1" -D "$work/db" "${@:2}" >/dev/null; }
ask() { inside $hub "$sweep" "${@:2}" --cluster "$(address "$1"):7480" --certs certs; }
is_ready() { inside $hub curl -fs --noproxy '*' --cacert certs/ca.crt "https://$(address "$1"):7480/readyz" >/dev/null; }
has_ended() { ! kill -0 "${pid[$1]}" 2>/dev/null; }
has_members() { [[ $(ask "$1" nodes --json | jq -c 'map(.state)') == "$(jq -nc "[range($2) | \"up\"]")" ]]; }
holds() { ask "$1" status --json | jq -e ".[0] | $2" >/dev/null; }
fail() { tail -n 20 ./*.log >&2; echo "FAILED: $1" >&2; exit 1; }

await() {
  local deadline=$((SECONDS + 180))
  until "${@:2}"; do
    ((SECONDS < deadline)) || fail "No sign that $1."
    sleep 0.2
  done
  echo "[${SECONDS}s] $1"
}

clean_up() {
  set +e
  { kill -9 "${pid[@]}"; wait; } 2>/dev/null
  [[ ! -e db/postmaster.pid ]] || as_postgres pg_ctl stop -m immediate
  for each in $hub "${nodes[@]}"; do ip netns delete "$(space "$each")"; done
  rm -rf "$work"
}
trap clean_up EXIT

# Scalar kernels, and no pruning below, make the sweep last.
start_node() {
  ip netns exec "$(space "$1")" "$sweep" node --host "$(address "$1")" --certs certs --threads 1 --simd scalar --log-format text \
    --join "$(address 1):7470,$(address 2):7470,$(address 3):7470" --db "postgres://sweep@$(address $hub)/postgres" 2>>"node-$1.log" &
  pid[$1]=$!
}

# Frames sent to a hardware address that nobody has just vanish, as they do when a cable is cut.
cut_off() {
  for other in "${nodes[@]}"; do
    ((other != $1)) || continue
    inside "$1" ip neighbour replace "$(address "$other")" lladdr 02:00:00:00:00:00 dev eth0 nud permanent
    inside "$other" ip neighbour replace "$(address "$1")" lladdr 02:00:00:00:00:00 dev eth0 nud permanent
  done
  await "node $1 has stopped itself" has_ended "$1"
  ! wait "${pid[$1]}" || fail "Node $1 exited with 0, so no supervisor would restart it."
  unset "pid[$1]"
  await 'the other two are the cluster' has_members $(($1 % 3 + 1)) 2
}

heal() {
  for each in "${nodes[@]}"; do inside "$each" ip neighbour flush dev eth0 nud permanent; done
  await "node $1 has rejoined" has_members $(($1 % 3 + 1)) 3
}

ip netns add "$(space $hub)"
inside $hub ip link add switch up type bridge
inside $hub ip address add "$(address $hub)/24" dev switch
inside $hub ip link set lo up
for each in "${nodes[@]}"; do
  ip netns add "$(space "$each")"
  inside $hub ip link add "port$each" up master switch type veth peer name eth0 netns "$(space "$each")"
  inside "$each" ip address add "$(address "$each")/24" dev eth0
  inside "$each" ip link set eth0 up
  inside "$each" ip link set lo up
done

if [[ -z $sweep ]]; then
  dotnet publish "$checkout/src/SweepCluster.Cli" -c Release -o app -v quiet --disable-build-servers
  sweep=$work/app/sweep
fi
chmod 755 "$work"
install -d -o nobody db
as_postgres initdb -U sweep -A trust --no-sync
echo "host all sweep $(address 0)/24 trust" >>db/pg_hba.conf
as_postgres pg_ctl start -w -l db/log -o "-c listen_addresses=$(address $hub) -c unix_socket_directories="
"$sweep" certs --host "$(address 1),$(address 2),$(address 3)" &>/dev/null
"$sweep" init paper --out spec &>/dev/null
"$sweep" run spec/paper.toml --out local &>local.log

for each in "${nodes[@]}"; do start_node "$each"; done
for each in "${nodes[@]}"; do await "node $each is ready" is_ready "$each"; done
ip netns exec "$(space $hub)" "$sweep" run spec/paper.toml --out remote --no-prune --no-share --certs certs \
  --cluster "$(address 1):7480,$(address 2):7480,$(address 3):7480" &>client.log &
pid[client]=$!
await 'the sweep has stored tiles' holds 1 '.tiles_done > 0'

victim=$(ask 1 nodes --json | jq -r '.[] | select(.coordinates != []) | .address | capture("(?<n>[0-9]+):").n')
survivor=$((victim % 3 + 1))
echo "Cutting off node $victim, which coordinates the sweep."
cut_off "$victim"
await 'the other two have stored tiles' holds $survivor '.state == "running" and .tiles_computed > 0'
start_node "$victim"
heal "$victim"
wait "${pid[client]}" || fail 'The client failed.'
unset 'pid[client]'
diff -r -x run.json -x 'progress.db*' -x '.*' local remote || fail 'The results differ from those of a local run.'
echo "[${SECONDS}s] the results are the bytes of a local run"

echo 'Cutting off node 1, the first of --join, and restarting it while it is alone.'
cut_off 1
start_node 1
for _ in {1..30}; do
  sleep 1
  ! is_ready 1 || fail 'Node 1 has formed a second cluster.'
done
echo "[${SECONDS}s] node 1 has formed no second cluster"
heal 1
echo Passed.
