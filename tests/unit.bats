#!/usr/bin/env bats
# The C unit and property tests: one program for each tests/unit/test_*.c.

load support/common

@test "every C test program passes" {
    local failed=0
    for source in "$ROOT"/tests/unit/test_*.c; do
        "$BUILD/tests/$(basename "$source" .c)" || failed=1
    done
    [ "$failed" = 0 ]
}
