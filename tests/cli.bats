#!/usr/bin/env bats
# What all tools share. Each test covers every program that is built.
# shellcheck disable=SC2154 # bats sets stderr

load support/common

tools() {
    lithopipe --list
}

@test "every tool has --help, within 100 columns" {
    [ -n "$(tools)" ]
    for tool in $(tools); do
        run -0 --separate-stderr "$tool" --help
        [[ -z $stderr && $output == "$tool: "*"Usage: $tool "*--threads*--version* ]]
        [ "$(wc -L <<<"$output")" -le 100 ]
        [ "$("$tool" -h)" = "$output" ]
    done
}

@test "every tool has --version" {
    for tool in $(tools); do
        [[ $("$tool" --version) =~ ^$tool\ \(lithopipe\)\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
    done
}

@test "every tool checks --threads" {
    for tool in $(tools); do
        refuses 2 "^$tool: --threads: 0 is not between" "$tool" --threads 0
        refuses 2 "^$tool: --threads: 'two' is not a number" "$tool" --threads=two
        refuses 2 "^$tool: --threads needs a value" "$tool" --threads
    done
}

@test "every tool refuses an unknown option in one line" {
    for tool in $(tools); do
        refuses 2 "^$tool: unknown option --no-such-thing" "$tool" --threads 2 --no-such-thing
        [ -z "$output" ]
        refuses 2 'did you mean --threads' "$tool" --treads 2
        refuses 2 'unknown option --two\?lines' "$tool" $'--two\nlines'
    done
}

@test "every man page lists its tool's options as they are now" {
    cp -r "$ROOT/man" man
    "$ROOT/scripts/update-man.sh" "$BUILD/bin" man
    diff -r "$ROOT/man" man
    for tool in $(tools); do
        grep -qF 'fB\-\-threads' "man/$tool.1"
    done
}

@test "the history holds a command that a shell reads back, less -o and --threads" {
    name=$'-it\'s a\nstack.tif'
    cp -- "$ROOT/tests/frozen/mask-1.tif" "$name"
    stackcat --threads 2 --pages=2 -o first.tif -- "$name"
    eval "$(info '.history[-1]' first.tif)" | cmp - first.tif
}

@test "the current folder is never replaced by a job, under any name" {
    stl2ldni "$SAMPLES/chiral.stl" -m prusa-sl1s -o part.tif
    mkdir job
    ln -s job link
    cd job
    for name in . ./ ../job ../link/ "$PWD"; do
        refuses 1 "is the current folder.*name a new one" \
            emit-mask ../part.tif -m prusa-sl1s --format png -o "$name"
    done
    [ . -ef ../job ]
}
