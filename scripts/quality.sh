#!/usr/bin/env bash
# Prints mean PSNR-µ on six sets of brackets, and fails if a score is under its floor.
# Usage: quality.sh HDRCAM PYTHON SHARED WORK, where SHARED holds data/ and tools/.
# ROWS is a pattern that picks rows, such as "rtl" or "float adaptive".
set -euo pipefail
hdrcam=$1 python=$2 shared=$3 work=$4
export PYTHONDONTWRITEBYTECODE=1

# The engine, the weights and the alignment; then a floor for each set, about 0.1 dB under its score.
# A dash leaves that set out.
rows="\
float adaptive flow 31.7 31.0 48.1 45.8 43.7 36.3
model adaptive flow 31.7 31.0 48.1 45.8 43.7 36.3
rtl adaptive none 31.7 30.1 48.1 39.9 42.0 -
float adaptive none 31.7 30.1 48.1 39.9 42.0 29.6
float paper none 29.6 26.3 42.6 31.6 37.0 -
model paper none 29.5 26.2 43.1 31.0 35.9 -
model none none 29.7 25.6 44.1 28.5 24.1 -"
sets=(bayer-still bayer-moving still moving real longest)

if [ ! -f "$shared/tools/score.py" ]; then
    echo "error: $shared does not hold the test images and their scoring tools" >&2
    echo "hint: name the folder that does: make quality SHARED=FOLDER" >&2
    exit 1
fi

# photograph SET FLAG...
photograph() {
    local set=$1 map folder
    shift
    for map in "$shared"/data/radiance/*/*.{exr,hdr}; do
        folder=$work/$set/$(basename "$(dirname "$map")")
        [ -f "$folder/shifts.json" ] || "$python" "$shared/tools/bracket.py" "$map" "$folder" "$@"
    done
}
photograph bayer-still --bayer
photograph bayer-moving --bayer --motion 40
photograph still
photograph moving --motion 40

# mean_score SET FLAG...
mean_score() {
    local set=$1 folder=$work/$1 truth=truth_1.exr input=(--response srgb) bracket
    shift
    case $set in
    bayer-*) input=(--bayer rggb --bits 10 --response linear) ;;
    real) folder=$shared/data/ghost/kalantari_patches truth=gt.pfm input=(--response gamma:2.2) ;;
    longest) folder=$work/moving truth=truth_2.exr input+=(--reference 2) ;;
    esac
    for bracket in "$folder"/*/; do
        "$hdrcam" merge "$bracket" "${input[@]}" "$@" -o "$work/merged.pfm" >/dev/null 2>"$work/said" || {
            cat "$work/said" >&2
            exit 1
        }
        "$python" "$shared/tools/score.py" "$work/merged.pfm" "$bracket/$truth" || exit
    done | awk '{ sum += $1 } END { printf "%.2f", sum / NR }'
}

echo "| Engine | Weights | Alignment | Bayer, still | Bayer, moving | RGB, still | RGB, moving | RGB, real | RGB, moving, from the longest |"
echo "|---|---|---|---|---|---|---|---|---|"
chosen=$(grep -E "${ROWS:-.}" <<<"$rows")
failures=
while read -r -u 3 engine deghost align floors; do
    read -r -a floors <<<"$floors"
    line="| \`$engine\` | \`$deghost\` | \`$align\` |"
    for i in "${!sets[@]}"; do
        if [ "${floors[i]}" = - ]; then
            line+=" |"
            continue
        fi
        score=$(mean_score "${sets[i]}" --engine "$engine" --deghost "$deghost" --align "$align")
        line+=" $score |"
        awk "BEGIN { exit !($score >= ${floors[i]}) }" ||
            failures+="error: $engine $deghost $align scores $score on ${sets[i]}, under its floor of ${floors[i]}"$'\n'
    done
    echo "$line"
done 3<<<"$chosen"
printf %s "$failures" >&2
[ -z "$failures" ]
