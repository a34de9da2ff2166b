# Loaded by every bats file: the tools on PATH, an empty folder per test, and shared checks.
# shellcheck disable=SC2154 # bats sets status, output, stderr and stderr_lines

bats_require_minimum_version 1.5.0

ROOT=$(cd "$BATS_TEST_DIRNAME/.." && pwd)
BUILD=$(cd "$ROOT" && cd "${LITHOPIPE_BUILD:-build}" && pwd)
SAMPLES=$ROOT/samples
PATH=$BUILD/bin:$PATH
export ROOT BUILD SAMPLES PATH
unset MAKEFLAGS MAKELEVEL # tests run make of their own
export PYTHONPATH=$ROOT/tests/support PYTHONDONTWRITEBYTECODE=1

setup() {
    set -o pipefail
    # Not the test's own folder, where bats keeps files that would count as left behind.
    mkdir "$BATS_TEST_TMPDIR/work"
    cd "$BATS_TEST_TMPDIR/work" || return
}

# Debian's Python, which sees Debian's numpy, unless PYTHON names another.
py() {
    "${PYTHON:-/usr/bin/python3}" "$@"
}

need_corpus() {
    [[ -n ${LITHOPIPE_CORPUS:-} ]] || skip "LITHOPIPE_CORPUS is not set"
}

need_command() {
    command -v "$1" >/dev/null || skip "$1 is not installed"
}

# refuses STATUS PATTERN COMMAND...
# The command exits with STATUS, says one line that matches PATTERN, and changes no file here.
refuses() {
    local expected=$1 pattern=$2 before
    shift 2
    before=$(find . -type f -exec cksum {} + -o -print | sort)
    run --separate-stderr "$@"
    echo "status $status, stderr: $stderr"
    [[ $status == "$expected" && ${#stderr_lines[@]} == 1 && $stderr =~ $pattern ]] || return 1
    [[ $(find . -type f -exec cksum {} + -o -print | sort) == "$before" ]]
}

# near VALUE EXPECTED TOLERANCE
near() {
    echo "$1 should be within $3 of $2"
    jq -en "(($1) - ($2) | fabs) <= ($3)" >/dev/null
}

# info FILTER STACK: one value from stackinfo's JSON.
info() {
    stackinfo --json "$2" | jq -cr "$1"
}
