#!/usr/bin/env bats
# make install and uninstall, the launcher, completion, and the example parts once installed.

load support/common

install() {
    make -s -C "$ROOT" BUILD="$BUILD" -o all "$@"
}

@test "every example builds, verifies and reports from a moved installation, as does its pipe" {
    install install DESTDIR="$PWD/stage" PREFIX=/opt/x PLAIN_NAMES=no
    mv stage/opt/x 'moved here'
    [[ $(ls 'moved here/bin') == lithopipe && -z $(find 'moved here' -type l) ]]
    [[ -z $(find 'moved here' -type f -not -path '*lithopipe*') ]]
    run -1 grep -rlF "$ROOT" 'moved here/share' 'moved here/bin'
    export PATH="$PWD/moved here/bin:/usr/bin:/bin"
    [[ $(lithopipe --example | xargs) == 'axial hybrid multi-size resin shaped-beam two-photon' ]]
    for process in $(lithopipe --example); do
        lithopipe --example "$process"
        pushd "$process"
        make verify report
        grep -q '</html>' out/report.html
        ./pipe.sh
        job=$(sed -n '1s/.* -o out\/\([^/]*\).*/\1/p' out/steps/job.log)
        diff -r -I '^% Command' "$job" "out/$job"
        popd
    done
}

@test "plain names are installed beside the launcher, but never over another program's" {
    mkdir -p prefix/bin
    echo theirs >prefix/bin/hatch
    run -0 install install PREFIX="$PWD/prefix"
    [[ $output == *"bin/hatch is another program's"* ]]
    # shellcheck disable=SC2088 # as dash and zsh pass it on
    HOME=$PWD install install 'PREFIX=~/prefix'
    [[ ! -e $ROOT/~ ]]
    for tool in $(lithopipe --list); do
        [[ $tool == hatch || $(prefix/bin/"$tool" --version) == "$(prefix/bin/lithopipe "$tool" --version)" ]]
        cmp "prefix/share/man/man1/$tool.1" "$ROOT/man/$tool.1"
    done
    install uninstall PREFIX="$PWD/prefix"
    [[ $(find prefix -not -type d -o -name '*lithopipe*') == prefix/bin/hatch && $(<prefix/bin/hatch) == theirs ]]
}

@test "the tarball has every tracked file, and the package has the tools' version" {
    make -s -C "$ROOT" dist BUILD="$PWD"
    version=$(lithopipe --version | cut -d' ' -f2)
    tar -xf "lithopipe-$version.tar.gz"
    grep -q "^lithopipe ($version)" "lithopipe-$version/debian/changelog"
    cmp "lithopipe-$version/pipelines/examples/resin/impeller.stl" "$SAMPLES/impeller.stl"
    git -C "$ROOT" ls-files >tracked || skip "this is no git checkout"
    cd "lithopipe-$version"
    xargs ls <../tracked >/dev/null
}

@test "the launcher lists and runs the tools, and passes on their status" {
    run -0 lithopipe
    [[ $(grep -c '^  [a-z]' <<<"$output") == "$(find "$ROOT/tools" -maxdepth 1 -name '*.c' | wc -l)" ]]
    lithopipe stackinfo <"$ROOT/tests/frozen/mask-1.tif"
    refuses 1 '^sdf: none.tif' lithopipe sdf none.tif -o out.tif
    refuses 2 "no tool called 'sfd'; there are .*sdf" lithopipe sfd
    refuses 2 'no tool called' lithopipe ../bin/sdf
    refuses 2 'no machine called' lithopipe --profile nothing
    refuses 2 'no process called' lithopipe --rules common
    mkdir mine && touch mine/Makefile
    refuses 2 'mine: is there already' lithopipe --example resin mine
}

@test "completion offers tools, operations, options, choices and machines" {
    # shellcheck disable=SC1091 # it is checked by itself
    source "$ROOT/tools/completion.bash"
    offers() {
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _lithopipe "$1" "${*: -1}" "${*: -2:1}"
        echo "${COMPREPLY[*]}"
    }
    [[ $(offers lithopipe emit-g) == 'emit-galvo emit-gcode emit-gwl' ]]
    [[ $(offers lithopipe morph er) == erode && $(offers lithopipe sdf --su) == --subvoxel ]]
    [[ $(offers hatch --fill c) == concentric && $(offers stl2ldni -m prusa) == 'prusa-sl1 prusa-sl1s' ]]
}
