#!/usr/bin/env bash
# Usage: embed.sh FILE...
#
# Writes C source that holds the files, so that a tool works wherever it is copied. Profiles go
# into the list shipped_profiles, and libshared/report/page.css becomes report_page_css.
set -euo pipefail

echo '#include <stddef.h>'
echo '#include "machine/shipped.h"'
echo '#include "report/html.h"'
profiles=()
for file; do
    name=$(basename "$(dirname "$file")")_$(basename "$file")
    name=${name//[^a-z0-9]/_}
    if [[ $file == *.ini ]]; then
        profiles+=("{ \"$(basename "$file" .ini)\", $name },")
        printf 'static '
    fi
    echo "const char ${name}[] = {"
    od -An -v -to1 "$file" | sed "s/[0-7][0-7]*/'\\\\&',/g"
    echo '0 };'
done
echo "const struct shipped_profile shipped_profiles[] = { ${profiles[*]} { NULL, NULL } };"
