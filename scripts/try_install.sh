#!/usr/bin/env bash
# Installs the last commit with cargo, and unpacks an archive, and uses each from an empty folder.
# Then runs the examples and the FuseSoC file: try_install.sh ARCHIVE FUSESOC
set -euo pipefail
checkout=$PWD archive=$(realpath "$1") fusesoc=$2
work=$(mktemp -d)
camera=
trap '[ -z "$camera" ] || kill "$camera"; rm -rf "$work"' EXIT

cargo build --release --locked --workspace --examples
examples=$(realpath "${CARGO_TARGET_DIR:-target}/release/examples")
cd "$work"
cargo install --locked --git "file://$checkout" --root "$work/cargo" hdrcam
mkdir archive
tar -C archive --strip-components 1 -xzf "$archive"

for way in cargo archive; do
	mkdir "$work/$way/empty"
	cd "$work/$way/empty"
	../bin/hdrcam demo
	../bin/hdrcam generate core
done
"$fusesoc" --cores-root hdrcam-core run --target sim hdrcam_core | grep -x PASS

"$examples/light_meter" >light_meter.v
verilator --lint-only light_meter.v
../bin/hdrcam sim --engine model --size 320x256 >sim.log &
camera=$!
until grep -q ready sim.log; do kill -0 "$camera" && sleep 0.2; done
"$examples/snapshot" udp:127.0.0.1 frame.exr
../bin/hdrcam tonemap frame.exr -o frame.png
echo "Both installs work."
