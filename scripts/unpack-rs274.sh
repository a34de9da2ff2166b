#!/usr/bin/env bash
# Usage: unpack-rs274.sh FOLDER
#
# Makes FOLDER/bin/rs274, LinuxCNC's G-code interpreter, from Debian's packages without installing
# them: all of LinuxCNC would bring a hundred more, and services with them.
set -euo pipefail

mkdir -p "$1/bin" "$1/lib"
folder=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

mapfile -t libraries < <(apt-cache depends linuxcnc-uspace |
    sed -nE 's/^ *Depends: (lib(boost-python|edit|python3|tirpc)[^ ]*)$/\1/p')
apt-get download -qq linuxcnc-uspace "${libraries[@]}"
for package in *.deb; do
    dpkg-deb --extract "$package" root
done
cp root/usr/bin/rs274 "$folder/lib/"
find root -regextype egrep -regex 'root(/usr)?/lib(/[^/]*-linux-[^/]*)?/lib[^/]*\.so[^/]*' \
    -exec cp -a {} "$folder/lib/" \;

# A library that is installed comes first, since it matches the rest of the system.
/sbin/ldconfig -p | awk 'NR > 1 { print $1 }' | (cd "$folder/lib" && xargs rm -f)

echo M2 >end.ngc
HOME=$scratch LD_LIBRARY_PATH=$folder/lib "$folder/lib/rs274" -t /dev/null -g end.ngc >/dev/null
cat >"$folder/bin/rs274" <<'END'
#!/bin/sh
lib=$(dirname "$0")/../lib
LD_LIBRARY_PATH=$lib exec "$lib/rs274" "$@"
END
chmod +x "$folder/bin/rs274"
