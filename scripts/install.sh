#!/usr/bin/env bash
# Usage: install.sh install|uninstall BUILD TARGET yes|no
#
# TARGET is DESTDIR and PREFIX together. The last word says whether each tool also gets its plain
# name, in bin, among the man pages and for completion. Without those, every name has "lithopipe".
set -euo pipefail
cd "$(dirname "$0")/.."
action=$1 build=$2 target=$3 has_plain_names=$4
target=${target/#\~\//"$HOME"/} # not every shell expands PREFIX=~/.local

completions=share/bash-completion/completions
own_folders=(libexec/lithopipe share/lithopipe share/doc/lithopipe)

# Prints a mode or "link", the source, and the path below the target, with tabs between them.
list_files() {
    local tool file
    printf '755\t%s\t%s\n' tools/lithopipe.sh bin/lithopipe
    printf '644\t%s\t%s\n' tools/completion.bash $completions/lithopipe
    for tool in $(basename -s .c tools/*.c); do
        printf '755\t%s\t%s\n' "$build/bin/$tool" "libexec/lithopipe/$tool"
        printf '644\t%s\t%s\n' "man/$tool.1" "share/man/man1/lithopipe-$tool.1"
        [[ $has_plain_names == yes ]] || continue
        printf 'link\t%s\t%s\n' "../libexec/lithopipe/$tool" "bin/$tool" \
            "lithopipe-$tool.1" "share/man/man1/$tool.1" lithopipe "$completions/$tool"
    done
    for file in man/lithopipe*; do
        printf '644\t%s\t%s\n' "$file" "share/man/man${file##*.}/${file#man/}"
    done
    find -L pipelines -type f -name '*.sh' -printf '755\t%p\tshare/lithopipe/%P\n' -o \
        -path 'pipelines/examples/*/*' -type d -prune -o \
        -type f \( -name '*.mk' -o -name '*.ini' -o -name Makefile -o -name '*.stl' \) \
        -printf '644\t%p\tshare/lithopipe/%P\n'
    find README.md docs -type f -printf '644\t%p\tshare/doc/lithopipe/%p\n'
}

# A plain name that another program has is left to it.
is_taken() {
    [[ $1 == link && (-e $3 || -L $3) && $(readlink "$3") != "$2" ]]
}

while IFS=$'\t' read -r mode source path; do
    path=$target/$path
    if is_taken "$mode" "$source" "$path"; then
        [[ $action == uninstall ]] || echo "$path is another program's, and stays; use 'lithopipe TOOL'" >&2
    elif [[ $action == uninstall ]]; then
        rm -f -- "$path"
    elif [[ $mode == link ]]; then
        ln -sfn -- "$source" "$path"
    else
        install -D -m "$mode" -- "$source" "$path"
    fi
done < <(list_files)

if [[ $action == uninstall ]]; then
    for folder in "${own_folders[@]}"; do
        [[ ! -d $target/$folder ]] || find "$target/$folder" -type d -empty -delete
    done
fi
