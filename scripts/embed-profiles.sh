#!/usr/bin/env bash
# Usage: embed-profiles.sh PROFILE.ini...
#
# Writes C source that holds the profiles, so that --machine NAME works wherever a tool is copied.
set -euo pipefail

echo '#include "machine/shipped.h"'
echo '#include <stddef.h>'
index=0
for profile; do
    echo "static const unsigned char text$((index++))[] = {"
    od -An -v -tu1 "$profile" | sed 's/[0-9][0-9]*/&,/g'
    echo '0 };'
done
echo 'const struct shipped_profile shipped_profiles[] = {'
index=0
for profile; do
    echo "{ \"$(basename "$profile" .ini)\", (const char *)text$((index++)) },"
done
echo '{ NULL, NULL } };'
