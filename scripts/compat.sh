#!/usr/bin/env bash
# Holds today's library crates to a released commit's, and lets each binary drive the other's camera.
# Usage: compat.sh COMMIT CARGO_SEMVER_CHECKS
set -euo pipefail
commit=$1 checker=$2
work=$(mkdir -p "${CARGO_TARGET_DIR:-target}/compat" && cd "$_" && pwd)
released=$work/$commit

if [ ! -d "$released" ]; then
    git cat-file -e "$commit" 2>/dev/null || {
        echo "error: this clone lacks the released commit $commit" >&2
        echo "hint: git fetch --unshallow" >&2
        exit 1
    }
    rm -rf "$released.new" && mkdir "$released.new"
    git archive "$commit" | tar -x -C "$released.new"
    mv "$released.new" "$released"
fi

# describe CHECKOUT TARGET: each library's interface, as rustdoc's JSON. The checker would build
# every crate's dependencies afresh to get the same.
describe() {
    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS="-Z unstable-options --output-format json --document-private-items \
        --document-hidden-items --cap-lints allow" cargo doc --quiet --locked --workspace --lib --no-deps \
        --exclude hdrcam-fuzz --manifest-path "$1/Cargo.toml" --target-dir "$2"
}
describe "$released" "$released/target"
describe . "$work/today"

broken=0
for old in "$released"/target/doc/hdrcam_*.json; do
    echo "== $(basename "$old" .json)"
    "$checker" semver-checks --release-type minor --baseline-rustdoc "$old" \
        --current-rustdoc "$work/today/doc/$(basename "$old")" || broken=1
done

cargo build --release --locked --manifest-path "$released/Cargo.toml" --target-dir "$released/target"
HDRCAM_RELEASED=$released/target/release/hdrcam \
    cargo test --release --locked --workspace --test end_to_end -- --include-ignored released:: || broken=1
exit $broken
