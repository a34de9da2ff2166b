#!/usr/bin/env bash
# Usage: run.sh [NAME...]
#
# Runs the benchmarks bench_NAME.py, all of them by default, in a scratch folder.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
build=$(cd "${LITHOPIPE_BUILD:-$here/../../build}" && pwd)
export ROOT=$here/../.. PATH=$build/bin:$PATH LITHOPIPE_BUILD=$build
export PYTHONPATH=$here:$here/../support PYTHONDONTWRITEBYTECODE=1
[[ -z ${LITHOPIPE_CORPUS:-} ]] || LITHOPIPE_CORPUS=$(cd "$LITHOPIPE_CORPUS" && pwd)

scripts=("$here"/bench_*.py)
if (($# > 0)); then
    scripts=("${@/#/$here/bench_}")
    scripts=("${scripts[@]/%/.py}")
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
echo "$(sed -n '/^model name/{s/.*: //p;q}' /proc/cpuinfo), $(nproc) processors"
for script in "${scripts[@]}"; do
    "${PYTHON:-/usr/bin/python3}" "$script"
done
