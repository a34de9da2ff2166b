#!/usr/bin/env bats
# The project's own scripts and manual.

load support/common

@test "every example in the man pages runs" {
    local count=0
    for page in "$ROOT"/man/*.[17]; do
        cd "$(mktemp -d -p "$BATS_TEST_TMPDIR")"
        cp "$SAMPLES"/*.stl .
        sed -n '/^\.EX/,/^\.EE/{/^\.E[XE]/d; s/\\-/-/g; s/\\(aq/'\''/g; s/\\e/\\/g; p}' "$page" >examples.sh
        count=$((count + $(wc -l <examples.sh)))
        bash -e -o pipefail -x examples.sh >/dev/null
    done
    ((count > 10))
}

@test "every example in the README and the docs runs" {
    local count=0
    for page in "$ROOT/README.md" "$ROOT"/docs/*.md; do
        cd "$(mktemp -d -p "$BATS_TEST_TMPDIR")"
        ln -s "$SAMPLES" "$ROOT/tests" .
        # shellcheck disable=SC2016 # the backquotes are Markdown's
        sed -n '/^```sh$/,/^```$/{/^```/d; p}' "$page" >examples.sh
        count=$((count + $(wc -l <examples.sh)))
        PATH=$BUILD/bin:$(dirname "${PYTHON:-/usr/bin/python3}"):$PATH bash -e -o pipefail -x examples.sh >/dev/null
    done
    ((count > 60))
}

@test "every link in the docs leads to a file, and every page is linked from the README" {
    for page in "$ROOT/README.md" "$ROOT"/docs/*.md; do
        while read -r link; do
            ls "$(dirname "$page")/$link"
        done < <(grep -o ']([^)#]*' "$page" | cut -c3-)
        [[ $page == */README.md ]] || grep -qF "(docs/${page##*/})" "$ROOT/README.md"
    done
}

@test "the samples are what their script makes" {
    py -m make_samples .
    for mesh in *.stl; do
        stl2ldni "$mesh" --pixel 0.1 --layer 0.1 -o made.tif
        stl2ldni "$SAMPLES/$mesh" --pixel 0.1 --layer 0.1 -o kept.tif
        near "$(info .volume made.tif)" "$(info .volume kept.tif)" 0.01
    done
}

@test "missing packages are installed, and said to be" {
    mkdir bin
    # shellcheck disable=SC2016 # these are the stand-ins' own variables
    printf '#!/bin/sh\n[ "$3" = libzip-dev ] || printf installed\n' >bin/dpkg-query
    printf '#!/bin/sh\necho "$*" >>calls\n' >bin/apt-get
    printf '#!/bin/sh\nexec "$@"\n' >bin/sudo
    chmod +x bin/*
    PATH=$PWD/bin:$PATH run -0 "$ROOT/scripts/packages.sh" build check
    [ "$output" = "Installing the missing Debian packages: libzip-dev" ]
    grep -q '^install .* libzip-dev$' calls
}

@test "where they cannot be installed, the packages are named" {
    CC=false run -1 "$ROOT/scripts/packages.sh" --name-only build
    [[ $output == *libtiff-dev* ]]
}
