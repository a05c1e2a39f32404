#!/bin/sh
# Installs lesovoz in each of three ways, and plans the demo with it outside the checkout.
set -eu
checkout=$(pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# What is at stake here is that the sources are whole, so they are compiled the quickest way: without
# optimisation, against the dependencies of `make test` if it has built them.
export CARGO_TARGET_DIR="$checkout/target"
install_with_cargo() {
    cargo install --locked --quiet --debug --config 'profile.dev.package.lesovoz.opt-level=0' "$@"
}

plans_the_demo() (
    cd "$work"
    rm -rf demo
    "$1" example demo
    "$1" plan demo/project.toml --out demo/plan --effort quick --quiet --set 'stands.where=KV = 49' --set seasons.summer_m3=0
    test -s demo/plan/plan.gpkg -a -s demo/plan/report.html
    echo "ok: $2"
)

cargo package --locked --allow-dirty --no-verify --quiet
tar -xzf "$(ls -t "$CARGO_TARGET_DIR"/package/lesovoz-*.crate | head -n 1)" -C "$work"
install_with_cargo --path "$work"/lesovoz-* --root "$work/crate"
plans_the_demo "$work/crate/bin/lesovoz" "from the packaged crate"

install_with_cargo --git "file://$checkout" --root "$work/git" lesovoz
plans_the_demo "$work/git/bin/lesovoz" "from a git URL"

package=$(ls -t "$checkout"/target/dist/lesovoz_*.deb | head -n 1)
dpkg-deb --field "$package" Depends | grep -q libgdal
apt-get install --simulate "$package" >/dev/null
dpkg-deb --extract "$package" "$work/deb"
zcat "$work/deb/usr/share/man/man1/lesovoz.1.gz" | grep -q 'lesovoz evaluate'
grep -q -e --shortest-paths "$work/deb/usr/share/bash-completion/completions/lesovoz"
plans_the_demo "$work/deb/usr/bin/lesovoz" "from the Debian package"
echo "3 passed, 0 failed"
