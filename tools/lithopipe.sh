#!/usr/bin/env bash
# lithopipe: runs a tool by name, and says where the rest is installed. See lithopipe(1).
set -euo pipefail

self=$(readlink -f "$0")
root=${self%/*/*}
share=$root/share/lithopipe
tools=$root/libexec/lithopipe
[[ -d $tools ]] || tools=$root/bin # in a build folder

misuse() {
    echo "lithopipe: ${1//[[:cntrl:]]/?}" >&2
    exit 2
}

# names FOLDER SUFFIX
names() {
    local path
    for path in "$1"/*"$2"; do
        path=${path%"$2"}
        [[ ${path##*/} == @(lithopipe|common|finish) ]] || echo "${path##*/}"
    done
}

# require WHAT NAME FOLDER SUFFIX
require() {
    [[ $2 && $2 != */* && $2 != @(lithopipe|common|finish|.*) && -e $3/$2$4 ]] ||
        misuse "there is no $1 called '$2'; there are $(names "$3" "$4" | xargs | sed 's/ /, /g')"
}

show_help() {
    cat <<'END'
lithopipe: from a 3D model to a job for a light-based printer

Usage: lithopipe TOOL [options] [INPUT]
       lithopipe --example [PROCESS [FOLDER]]   list the example parts, or copy one
       lithopipe --profile [MACHINE]            list the shipped machines, or print one
       lithopipe --rules [PROCESS]              the Make rules to include, or their folder
       lithopipe --path                         the tools' folder, for PATH
       lithopipe --list | --version | --help

Tools, each with --help:
END
    local tool summary
    for tool in $(names "$tools" ''); do
        summary=$("$tools/$tool" --help)
        summary=${summary%%$'\n'*}
        printf '  %-12s %s\n' "$tool" "${summary#*: }"
    done
}

copy_example() {
    require example "$1" "$share/examples" ''
    [[ ! -e $2 || (-d $2 && -z $(ls -A -- "$2")) ]] || misuse "$2: is there already; name a new folder"
    mkdir -p -- "$2"
    cp -RL -- "$share/examples/$1/." "$2"
    chmod -R u+w -- "$2"
}

case ${1:---help} in
-h | --help) show_help ;;
--version) "$tools/stackinfo" --version | sed 's/.*(\(.*\))/\1/' ;;
--list) names "$tools" '' ;;
--path) echo "$tools" ;;
--launcher) echo "$self" ;;
--stage) PATH=$tools:$PATH exec "$share/stage.sh" "${@:2}" ;;
--rules)
    (($# == 1)) || require process "$2" "$share" .mk
    echo "${share// /\\ }/${2:+$2.mk}" # as Make's include takes it
    ;;
--profile)
    (($# > 1)) || { names "$share/machines" .ini && exit; }
    require machine "$2" "$share/machines" .ini
    cat "$share/machines/$2.ini"
    ;;
--example)
    (($# > 1)) || { names "$share/examples" '' && exit; }
    copy_example "$2" "${3:-$2}"
    ;;
-*) misuse "unknown option $1; see lithopipe --help" ;;
*)
    require tool "$1" "$tools" ''
    exec "$tools/$1" "${@:2}"
    ;;
esac
