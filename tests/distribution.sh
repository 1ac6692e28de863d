#!/bin/sh
# Uses the last commit from outside the checkout, in each way that users do. Each reads a sample.
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR="$work/target" CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=0
sample="$checkout/tests/samples/iso15745/vent-drive.xdd"
git clone --quiet "$checkout" "$work/clone"

# Runs a crate with the manifest's tail $2 and the body $3 of `main`, and expects the sample's name.
user() {
    echo "== $1"
    mkdir -p "$work/$1/src"
    printf '[package]\nname = "%s"\nedition = "2024"\n\n[dependencies]\n%s\n' "$1" "$2" >"$work/$1/Cargo.toml"
    printf 'fn main() { let path = std::env::args().nth(1).unwrap(); %s }\n' "$3" >"$work/$1/src/main.rs"
    cargo run --quiet --manifest-path "$work/$1/Cargo.toml" -- "$sample" | grep -i 'vent.drive'
}
resolve='let profile = fieldbind::iso15745::Profile::open(path).unwrap();
    println!("{}", profile.resolve().devices().next().unwrap().view().product_name);'
one_format='default-features = false, features = ["iso15745"]'

user by-git "fieldbind = { git = \"file://$checkout\", $one_format }" "$resolve"

(cd "$work/clone" && cargo package --quiet --workspace --exclude fieldbind-tests --exclude fieldbind-manual --exclude lamp --exclude orchard-gateway)
mkdir "$work/packages"
patches=
for package in "$CARGO_TARGET_DIR"/package/*.crate; do
    tar -xzf "$package" -C "$work/packages"
    folder=$(basename "$package" .crate)
    patches="$patches
${folder%-*} = { path = \"$work/packages/$folder\" }"
done
user packaged "fieldbind = { version = \"*\", $one_format }
[patch.crates-io]$patches" "$resolve"

vendor() {
    cargo run --quiet --manifest-path "$work/clone/Cargo.toml" -p fieldbind-codegen -- vendor --out "$work/formats" "$@"
}
vendor
vendor --check
user vendored "formats = { path = \"$work/formats\" }" \
    'use formats::support::{Document, ReadOptions};
    let file = std::fs::File::open(path).unwrap();
    let document = Document::<formats::iso15745::Container>::read(file, &ReadOptions::strict()).unwrap();
    println!("{}", document.profiles[0].header.name);'

echo "== installed"
cargo install --quiet --debug --git "file://$checkout" --root "$work/installed" fieldbind-cli
"$work/installed/bin/fieldbind" show "$sample" | grep 'Vent drive,'
