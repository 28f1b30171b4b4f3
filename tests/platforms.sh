#!/usr/bin/env bash
# Publishes sweep for Linux on Arm64 and for Windows, runs both under emulation, and compares their results with those of Linux x64.
#
#   tests/platforms.sh [arm64] [windows]
#
# It needs Debian 12 on x64, with curl, python3, wine, wine64, qemu-user, libc6-arm64-cross and libstdc++6-arm64-cross. It unpacks
# Debian's libssl3 for Arm64 in its own folder. KEEP=DIR keeps the builds and the results there.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
(($#)) || set -- arm64 windows
work=$(realpath "${KEEP:-$(mktemp -d)}")
mkdir -p "$work"
cd "$work"
export WINEPREFIX=$work/wine WINEDEBUG=-all LC_ALL=C.UTF-8
started=()

# Between them these have discrete and continuous time, arrays, boxes and every phase of a fit.
specs=(bootstrap posterior boarding-school seir-ages)

fail() { echo "FAILED: $1" >&2; exit 1; }
say() { echo "[${SECONDS}s] $1"; }

clean_up() {
  set +e
  ((${#started[@]} == 0)) || kill "${started[@]}" 2>/dev/null
  [[ ! -d $WINEPREFIX ]] || wineserver --kill
  [[ -n ${KEEP:-} ]] || rm -rf "$work"
}

kill_started() {
  kill -9 "${started[@]}"
  wait "${started[@]}" 2>/dev/null || true
  started=()
}

await() {
  local deadline=$((SECONDS + 300))
  until "${@:2}"; do
    ((SECONDS < deadline)) || fail "No sign that $1."
    sleep 0.5
  done
}

publish() {
  dotnet publish "$checkout/src/SweepCluster.Cli" -c Release -r "$1" --self-contained -p:PublishReadyToRun=false -o "$1" \
    --verbosity quiet -maxCpuCount:1
}

x64() { linux-x64/sweep "$@"; }
windows() { wine win-x64/sweep.exe "$@"; }
arm64() {
  qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH="$work/ssl/usr/lib/aarch64-linux-gnu" -E DOTNET_EnableWriteXorExecute=0 \
    linux-arm64/sweep "$@"
}

# fit PLATFORM SPEC FOLDER [OPTION...]. The names have a space and a letter that no old code page holds.
fit() {
  "$1" run "spécs Ω/$2.toml" --out "results/$3" "${@:4}" >"results/$3.txt" 2>"results/$3.log" || {
    cat "results/$3.log" >&2
    fail "The $1 build could not fit $2."
  }
}

# Names the output files, and the printed results, that differ between two runs.
differences() {
  diff --recursive --brief --exclude 'progress.db*' --exclude run.json "results/$1" "results/$2" || true
  diff --brief "results/$1.txt" "results/$2.txt" || true
}

expect_same_bytes() {
  [[ -z $(differences "$1" "$2") ]] || fail "$(differences "$1" "$2")"
  say "$2 has the bytes of $1."
}

# Another C library rounds exp and log otherwise. Then the same files must be there, with nearly the same best points and estimates.
expect_same_fit() {
  [[ -n $(differences "$1" "$2") ]] || { expect_same_bytes "$1" "$2"; return; }
  local gap
  gap=$(python3 - "results/$1" "results/$2" <<'PYTHON'
import csv, pathlib, sys
ours, theirs = map(pathlib.Path, sys.argv[1:])
names = lambda folder: {path.relative_to(folder) for path in folder.rglob("*") if not path.name.startswith("progress.db")}
assert names(ours) == names(theirs), names(ours) ^ names(theirs)
cells = lambda folder: [cell for name in ("best.csv", "estimates.csv") for row in csv.reader(open(folder / name)) for cell in row]
pairs = [(float(a), float(b)) for a, b in zip(cells(ours), cells(theirs), strict=True) if a != b]
gap = max((abs(a - b) / max(abs(a), abs(b)) for a, b in pairs), default=0)
assert gap <= 1e-6, gap
print(f"{gap:.0e}" if gap else 0)
PYTHON
  ) || fail "$2 is another fit than $1."
  say "$2 differs from $1 in $(differences "$1" "$2" | wc -l) files, and by $gap of a best point or estimate at most."
}

unpack_arm64_libssl() {
  local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)"
    -o Dir::State::Lists="$work/apt" -o Dir::State::status=/dev/null -o Dir::Cache="$work/apt")
  mkdir -p apt/partial
  "${apt[@]}" update
  "${apt[@]}" download libssl3
  dpkg-deb --extract libssl3_*_arm64.deb ssl
}

try_arm64() {
  [[ -d ssl ]] || unpack_arm64_libssl
  publish linux-arm64
  for spec in "${specs[@]}"; do
    fit arm64 "$spec" "arm64-$spec"
    expect_same_bytes "x64-$spec" "arm64-$spec"
  done
}

resume_on_windows() {
  echo 'bootstrap 1' >gate
  SWEEP_TEST_GATE=gate wine win-x64/sweep.exe run 'spécs Ω/bootstrap.toml' --out results/windows-resumed 2>killed.log &
  started=($!)
  await 'the run has reached the bootstrap' grep -q '^bootstrap' killed.log
  ! windows run 'spécs Ω/bootstrap.toml' --out results/windows-resumed 2>second.log || fail 'Two runs shared a folder.'
  grep -q 'Another sweep is using' second.log || fail "$(cat second.log)"
  kill_started
  fit windows bootstrap windows-resumed
  grep -q '^Resuming at' results/windows-resumed.log || fail 'The killed run began afresh.'
  expect_same_bytes windows-bootstrap windows-resumed
}

serve_on_windows() {
  wine win-x64/sweep.exe node --db results/node.db --port 0 --api-port 0 2>node.log &
  started=($!)
  await 'the node is up' grep -q 'is up' node.log
  local api
  api=$(grep -Eom1 'http://127.0.0.1:[0-9]+' node.log | head -n 1)
  fit windows boarding-school windows-node --cluster "$api"
  expect_same_bytes windows-boarding-school windows-node
  curl --silent --form 'spec=@spécs Ω/boarding-school.toml' --form 'file=@gate;filename=NUL' "$api/api/v1/sweeps" >upload.log
  grep -q 'is no file name' upload.log || fail "A device's name was taken for a file's: $(cat upload.log)"
  kill_started
}

try_windows() {
  # Without the overrides, Wine offers to download Mono and Gecko.
  [[ -d $WINEPREFIX ]] || WINEDLLOVERRIDES='mscoree=;mshtml=' wineboot --init 2>/dev/null
  publish win-x64
  for spec in "${specs[@]}"; do
    fit windows "$spec" "windows-$spec"
    expect_same_fit "x64-$spec" "windows-$spec"
  done
  fit windows seir-ages windows-scalar --threads 1 --simd scalar
  expect_same_bytes windows-seir-ages windows-scalar
  resume_on_windows
  serve_on_windows
}

trap clean_up EXIT
for platform; do
  [[ $platform == arm64 || $platform == windows ]] || { echo 'usage: platforms.sh [arm64] [windows]' >&2; exit 2; }
done

rm -rf results 'spécs Ω'
mkdir results
cp -r "$checkout/examples" 'spécs Ω'
cp "$checkout"/tests/SweepCluster.Cli.Tests/Runs/Specs/{bootstrap,posterior}.toml 'spécs Ω'
cp 'spécs Ω/data/ecdc-cases.csv' 'spécs Ω/cases.csv'
cp 'spécs Ω/data/uk-deaths.csv' 'spécs Ω/deaths.csv'

publish linux-x64
for spec in "${specs[@]}"; do
  fit x64 "$spec" "x64-$spec"
done
for platform; do
  "try_$platform"
done
say "These builds work under emulation: $*."
