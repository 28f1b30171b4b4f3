#!/bin/sh
# Runs the sweeps behind docs/paper.md, prints their estimates and best grid points, and remakes the figures in this folder.
# Usage: docs/figures/make.sh [FOLDER]. The full results stay in FOLDER if one is given. SWEEP may name a built tool.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
root=$here/../..
if [ $# -gt 0 ]; then
  out=$1
else
  out=$(mktemp -d)
  trap 'rm -rf "$out"' EXIT
fi

if [ -z "${SWEEP:-}" ]; then
  dotnet build "$root/src/SweepCluster.Cli" -c Release -v q -o "$out/tool"
  SWEEP=$out/tool/sweep
fi

for spec in "$root/examples/paper.toml" "$root/examples/sir-testing.toml" "$root/examples/spain-survey.toml" "$here"/specs/*.toml; do
  name=$(basename "$spec" .toml)
  printf '\n== %s\n' "$name"
  "$SWEEP" run "$spec" --out "$out/$name"
  cat "$out/$name/best.csv"
done

for share in 0.9 0.996; do
  printf '\n== earlier, at pi_a = %s\n' "$share"
  sed "s/^pi_a = 0\$/pi_a = $share/; s|\.\./\.\./\.\.|$root|" "$here/specs/earlier.toml" > "$out/earlier-$share.toml"
  "$SWEEP" run "$out/earlier-$share.toml" --out "$out/earlier-$share"
done

# row NAME RUN FIGURE...: sets figures of one run side by side, as NAME.svg.
row() {
  name=$1 run=$2
  shift 2
  height=$(for figure; do sed -n '1s/.* height="\([0-9]*\)".*/\1/p' "$out/$run/figures/$figure.svg"; done | sort -n | tail -n 1)
  width=$(($# * 410 + 10)) height=$((height + 16)) x=10
  {
    echo "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"$width\" height=\"$height\" viewBox=\"0 0 $width $height\">"
    echo "<rect width=\"$width\" height=\"$height\" fill=\"#fff\"/>"
    for figure; do
      sed "1s/^<svg /<svg x=\"$x\" y=\"8\" /" "$out/$run/figures/$figure.svg"
      x=$((x + 410))
    done
    echo '</svg>'
  } > "$here/$name.svg"
}

row readme paper united-kingdom-fit united-kingdom-profile-pi_a
row identified paper regions-r0 regions-pi_a
row surveys paper spain-curve-infected france-curve-infected
row uk-earlier paper united-kingdom-total-difference-a-week-earlier-cases united-kingdom-difference-a-week-earlier-infected
row spain-cases-alone spain-cases-alone spain-fit spain-curve-infected
row spain-survey spain-survey spain-fit-cases spain-profile-pi_a
row uk-half-life-6 half-life-6 united-kingdom-fit united-kingdom-surface
row uk-half-life-8 half-life-8 united-kingdom-fit united-kingdom-surface
row uk-permutation half-life-8 united-kingdom-permutation united-kingdom-profile-pi_a
row france-united-states half-life-8 france-fit united-states-fit
row italy-spain half-life-8 italy-fit spain-fit
row sweden half-life-8 sweden-fit
row uk-easing half-life-8 united-kingdom-projection-cases united-kingdom-projection-r_t
row uk-testing testing united-kingdom-fit united-kingdom-curve-pi_t
