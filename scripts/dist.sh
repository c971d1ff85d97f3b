#!/usr/bin/env bash
# Packs a built hdrcam with its manual, and prints the archive's path: dist.sh HDRCAM OUT_DIR
set -euo pipefail
hdrcam=$1 out=$2
name=hdrcam-$("$hdrcam" --version | cut -d' ' -f2)-$(rustc --print host-tuple)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
root=$stage/$name share=$stage/$name/share

mkdir -p "$out" "$root/bin" "$share"/{doc/hdrcam,bash-completion/completions,zsh/site-functions,fish/vendor_completions.d}
cp "$hdrcam" "$root/bin/hdrcam"
strip "$root/bin/hdrcam"
cp -R README.md LICENSE docs "$share/doc/hdrcam"
# The program contains rawler, whose licence must go with it.
rawler=$(cargo metadata --locked --format-version 1 | grep -o '"manifest_path":"[^"]*/rawler-[0-9][^"]*"' | cut -d'"' -f4)
cp "$(dirname "$rawler")/LICENSE" "$share/doc/hdrcam/LICENSE-rawler"
"$hdrcam" man --out "$share/man/man1" >/dev/null
"$hdrcam" completions bash >"$share/bash-completion/completions/hdrcam"
"$hdrcam" completions zsh >"$share/zsh/site-functions/_hdrcam"
"$hdrcam" completions fish >"$share/fish/vendor_completions.d/hdrcam.fish"
tar -C "$stage" -czf "$stage/archive" "$name"
mv "$stage/archive" "$out/$name.tar.gz"
echo "$out/$name.tar.gz"
