#!/usr/bin/env bash
# Usage: run.sh [FILE.bats...]
#
# Runs the tests, all of them by default, one file for each processor, and ends with a count.
# A file's output comes in one piece when it has finished.
set -euo pipefail

tests=$(dirname "$0")
(($# > 0)) || set -- "$tests"/*.bats

# bats --jobs would need GNU parallel.
run_file() {
    local file=$1 lock=$2 report status=0
    report=$(bats --tap --print-output-on-failure "$file" 2>&1) || status=$?
    if ((status != 0)) && ! grep -q '^not ok ' <<<"$report"; then
        report+=$'\n'"not ok - bats itself failed, with status $status"
    fi
    {
        flock 9
        printf '# %s, %d s\n%s\n' "$file" "$SECONDS" "$report"
    } 9>"$lock"
    ((status == 0))
}

lock=$(mktemp)
trap 'rm -f "$lock"' EXIT

printf '%s\0' "$@" |
    xargs -0 -P "$(nproc)" -I {} bash -c "$(declare -f run_file); run_file \"\$@\"" bash {} "$lock" |
    awk '
        { print; fflush() }
        /^ok .* # skip/ { skipped++; next }
        /^ok / { passed++ }
        /^not ok / { failed++ }
        END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }'
