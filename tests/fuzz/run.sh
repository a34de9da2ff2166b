#!/usr/bin/env bash
# Usage: run.sh BUILD SECONDS [NAME...]
#
# Runs each fuzzer that was built in BUILD/fuzz, or those named, for so long. What they have learnt
# stays in BUILD/fuzz/work/NAME/corpus, and a finding is saved beside it.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
build=$(cd "$1" && pwd)
seconds=$2
shift 2
if (($# == 0)); then
    mapfile -t names < <(basename -s .c "$here"/fuzz_*.c)
    set -- "${names[@]#fuzz_}"
fi

mkdir -p "$build/fuzz/work"
cd "$build/fuzz/work"
ROOT=$here/../.. PATH=$build/bin:$PATH PYTHONPATH=$here/../support PYTHONDONTWRITEBYTECODE=1 \
    "${PYTHON:-/usr/bin/python3}" "$here/seeds.py" 2>seeds.log || { cat seeds.log >&2 && exit 1; }

# The sanitizers slow the code several times over, so the time limit is wider than the tools' own.
export ASAN_OPTIONS=allocator_may_return_null=1 OMP_NUM_THREADS=1
status=0
for name; do
    if (cd "$name" && "../../fuzz_$name" corpus -max_total_time="$seconds" -timeout=60 -rss_limit_mb=2560 >log 2>&1); then
        echo "$name: $(tail -n 1 "$name/log"), and no finding"
    else
        tail -n 40 "$name/log"
        echo "$name: a finding is in $PWD/$name"
        status=1
    fi
done
exit $status
