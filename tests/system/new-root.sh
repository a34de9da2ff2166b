#!/usr/bin/env bash
# Usage: new-root.sh [TARGET...]
#
# Runs make demo and make check, or the targets given, each in a new minimal Debian that has only
# make added. It needs root, and takes its packages from where this machine does.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
"$root/scripts/packages.sh" debootstrap
(($# > 0)) || set -- demo check
work=$root/build/new-root
rm -rf --one-file-system "$work"
mkdir -p "$work"

# shellcheck disable=SC2016 # these are apt's own variables
read -r mirror suite < <(apt-get indextargets --format '$(REPO_URI) $(RELEASE)' | grep -v -- '-[a-z]*$')
debootstrap --variant=minbase --include=make "$suite" "$work/clean" "$mirror" >"$work/log"
cp -r /etc/apt/apt.conf.d "$work/clean/etc/apt/"
cp /etc/hosts "$work/clean/etc/"
for target; do
    cp -a "$work/clean" "$work/$target"
    mkdir "$work/$target/source"
    git -C "$root" archive HEAD | tar -x -C "$work/$target/source"
    unshare --mount --pid --fork --mount-proc="$work/$target/proc" \
        env -u LITHOPIPE_CORPUS PATH=/usr/sbin:/usr/bin:/sbin:/bin chroot "$work/$target" make -C /source "$target"
    rm -rf --one-file-system "${work:?}/$target"
done
rm -rf --one-file-system "$work"
