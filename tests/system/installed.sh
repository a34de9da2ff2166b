#!/usr/bin/env bash
# Installs the committed source from the tarball, from a git URL and as the Debian package, and each
# time builds, verifies and reports every example with that source gone. It needs root.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

try_examples() (
    PATH=$1/bin:/usr/bin:/bin
    cd "$(mktemp -d -p "$work")"
    for process in $(lithopipe --example); do
        lithopipe --example "$process"
        make -s -C "$process" verify report | grep verified
        test -s "$process/out/report.html"
    done
)

git clone --quiet "file://$root" clone
make -s -C clone -j"$(nproc)" install dist PREFIX="$work/from-git" >/dev/null
tar -xf clone/build/lithopipe-*.tar.gz
rm -rf clone
echo "From a git URL:"
try_examples "$work/from-git"

make -s -C lithopipe-* -j"$(nproc)" install PREFIX="$work/from-tarball" >/dev/null
make -s -C lithopipe-* deb >deb.log 2>&1 || { tail -n 30 deb.log >&2 && exit 1; }
mv lithopipe-*/build/lithopipe_*.deb .
rm -rf lithopipe-*/
echo "From the tarball:"
try_examples "$work/from-tarball"

echo "From the Debian package:"
if dpkg-deb --fsys-tarfile lithopipe_*.deb | tar -t | grep -v '/$' | grep -v lithopipe; then
    echo "These names could be another package's." >&2
    exit 1
fi
if command -v lintian >/dev/null; then
    lintian --allow-root lithopipe_*.deb || true
fi
dpkg --install lithopipe_*.deb >/dev/null
trap 'dpkg --purge lithopipe >/dev/null; rm -rf "$work"' EXIT
try_examples /usr
