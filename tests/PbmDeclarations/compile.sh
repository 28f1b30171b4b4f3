#!/usr/bin/env bash
# Compiles the tool with -p:WithPbm=true, against bare declarations in place of the Petabridge.Cmd packages, and throws the result away.
# It shows that the adapter still fits the rest of SweepCluster. Only .ci/pbm-smoke can show that it works.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

dotnet build "$here/../../src/SweepCluster.Cli" --artifacts-path "$work" --verbosity quiet -p:WithPbm=true \
  -p:CustomBeforeMicrosoftCommonTargets="$here/Substitute.targets" "$@"

# An assembly names another only if its code uses it, so these fail if the switch has stopped reaching the code.
grep -q SweepCluster.Pbm "$work/bin/SweepCluster.Cli/debug/sweep.dll"
grep -q NotPetabridgeCmd "$work/bin/SweepCluster.Pbm/debug/SweepCluster.Pbm.dll"
echo 'The pbm adapter compiles against the bare declarations. It has not been run.'
