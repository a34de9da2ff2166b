#!/usr/bin/env bash
# Usage: run.sh [FILE.bats...]
#
# Runs the tests, all of them by default, and ends with a count.
set -euo pipefail

tests=$(dirname "$0")
(($# > 0)) || set -- "$tests"/*.bats

bats --tap --print-output-on-failure "$@" | awk '
    { print; fflush() }
    /^ok .* # skip/ { skipped++; next }
    /^ok / { passed++ }
    /^not ok / { failed++ }
    END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }'
