#!/usr/bin/env bash
# Usage: update-man.sh BIN MAN
#
# Rewrites the OPTIONS section of each tool's page in MAN from the tool's own option table.
set -euo pipefail

for tool in "$1"/*; do
    [[ $tool != */lithopipe ]] || continue
    page=$2/$(basename "$tool").1
    updated=$(OPTIONS=$("$tool" --help=roff) awk '
        /^\.SH / { in_options = 0 }
        !in_options { print }
        /^\.SH OPTIONS/ {
            in_options = 1
            print ".\\\" This section is written by make man."
            print ENVIRON["OPTIONS"]
        }' "$page")
    printf '%s\n' "$updated" >"$page"
done
