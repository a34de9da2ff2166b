# Bash completion for lithopipe and its tools. Options come from each tool's --help.

_lithopipe_words() {
    local tool=$1 current=$2 previous=$3 help
    help=$(lithopipe "$tool" --help 2>/dev/null) || return
    if [[ $previous == -m || $previous == --machine ]]; then
        lithopipe --profile
    elif [[ $current == -* ]]; then
        sed -n 's/^  \(-., \)\{0,1\}\(--[a-z0-9-]*\).*/\2/p' <<<"$help"
    elif [[ $previous == --* ]]; then
        sed -n "s/^  $previous \([a-zA-Z0-9/|-]*|[a-zA-Z0-9/|-]*\).*/\1/p" <<<"$help" | tr '|' '\n'
    elif [[ ${previous##*/} == "$tool" ]]; then
        sed -n "s/^\(Usage:\)\{0,1\} *$tool \([a-z][a-z|]*\).*/\2/p" <<<"$help" | tr '|' '\n'
    fi
}

_lithopipe() {
    local tool=${1##*/} current=$2 previous=$3 words
    if [[ $tool != lithopipe ]]; then
        words=$(_lithopipe_words "$tool" "$current" "$previous")
    elif ((COMP_CWORD == 1)); then
        words="$(lithopipe --list) --example --help --list --path --profile --rules --version"
    else
        case ${COMP_WORDS[1]} in
        --example | --rules) ((COMP_CWORD > 2)) || words=$(lithopipe --example) ;;
        --profile) words=$(lithopipe --profile) ;;
        -*) ;;
        *) words=$(_lithopipe_words "${COMP_WORDS[1]}" "$current" "$previous") ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$current")
}

complete -o default -F _lithopipe lithopipe

# Loaded under a tool's own name, it serves that too. Other packages may own such a name.
complete -o default -F _lithopipe "$(basename "${BASH_SOURCE[0]}")"
