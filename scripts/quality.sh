#!/usr/bin/env bash
# Prints mean PSNR-µ on three sets of brackets, for each engine and choice of weights.
# Usage: quality.sh HDRCAM PYTHON SHARED WORK, where SHARED holds data/ and tools/.
set -euo pipefail
hdrcam=$1 python=$2 shared=$3 work=$4
export PYTHONDONTWRITEBYTECODE=1

if [ ! -f "$shared/tools/score.py" ]; then
    echo "error: $shared does not hold the test images and their scoring tools" >&2
    echo "hint: name the folder that does: make quality SHARED=FOLDER" >&2
    exit 1
fi

for map in "$shared"/data/radiance/*/*.{exr,hdr}; do
    name=$(basename "$(dirname "$map")")
    for set in still:0 moving:40; do
        folder=$work/${set%:*}/$name
        [ -f "$folder/shifts.json" ] || "$python" "$shared/tools/bracket.py" "$map" "$folder" --motion "${set#*:}"
    done
done

# mean_score ENGINE DEGHOST RESPONSE TRUTH BRACKET...
mean_score() {
    local engine=$1 deghost=$2 response=$3 truth=$4
    shift 4
    for bracket; do
        "$hdrcam" merge "$bracket" --engine "$engine" --deghost "$deghost" --response "$response" --align none \
            -o "$work/merged.pfm" >/dev/null || exit
        "$python" "$shared/tools/score.py" "$work/merged.pfm" "$bracket/$truth" || exit
    done | awk '{ sum += $1 } END { printf "%.2f", sum / NR }'
}

echo "| Engine | Weights | Still | Moving | Real |"
echo "|---|---|---|---|---|"
for row in ${ROWS:-rtl:adaptive float:adaptive float:paper model:paper model:none}; do
    engine=${row%:*} deghost=${row#*:}
    still=$(mean_score "$engine" "$deghost" srgb truth_1.exr "$work"/still/*/)
    moving=$(mean_score "$engine" "$deghost" srgb truth_1.exr "$work"/moving/*/)
    real=$(mean_score "$engine" "$deghost" gamma:2.2 gt.pfm "$shared"/data/ghost/kalantari_patches/*/)
    echo "| \`$engine\` | \`$deghost\` | $still | $moving | $real |"
done
