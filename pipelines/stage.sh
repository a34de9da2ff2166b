#!/usr/bin/env bash
# Runs the stages of a part's Makefile, as "lithopipe --stage". See lithopipe-rules(7).
#
#   note OUT STAGE COMMAND     keep the command in a file that changes only when its result would
#   renote OUT STAGE           the same again, once Make has made a file that it reads
#   run OUT STAGE TARGET       run it
#   slab OUT K STAGE...        run those of slab K that are out of date; K may be "slurm"
#   pending OUT COUNT STAGE... list the slabs that have any
#   order OUT TARGET...        say which results are made from which, the earliest first
#   format OUT MACHINE SET...  the extension of a mask printer's jobs
set -euo pipefail

action=$1 out=$2 steps=$2/steps machines=${0%/*}/machines
shift 2

keep() {
    local file=$1 content=${2%$'\n'}
    [[ -f $file && $(<"$file") == "$content" ]] && return
    mkdir -p "$steps"
    printf '%s\n' "$content" >"$file.$$"
    mv "$file.$$" "$file"
}

is_result() {
    local result
    while IFS= read -r result; do
        [[ $result != "$1" && $result != "${1%-*.tif}-K.tif" ]] || return 0
    done <"$steps/order"
    [[ $1 == "$steps"/* ]]
}

# The words of a command that may name files which it reads, each with a NUL after it.
input_words() {
    local word piece before='' IFS='|&;<>()'
    local writes='^(tee|--(save|report|marks|unreached|dose|histogram|table))'
    while IFS= read -r -d '' word; do
        if [[ ! $before =~ $writes$ && ! $word =~ $writes= ]]; then
            piece=${word#--*=}
            if [[ -f $piece || $piece == *' '* ]]; then
                printf '%s\0' "$piece"
            else
                # A shell needs no blanks around its operators, and expands patterns and ~.
                for piece in $piece; do
                    printf '%s\0' "${piece/#\~\//"$HOME"/}"
                done
            fi
        fi
        before=$word
    done < <(xargs printf '%s\0' <<<"$1" 2>/dev/null)
}

# Make cannot name every file, and does not see one that is replaced by an older one. Those that
# it can name are printed, since the part's Makefile may have rules for them.
note() {
    local word shipped record
    local plain='^[^][:space:]:;=#%*?[()|&<>$\"'\'']+\.(stl|obj|ply|3mf|ini|cal|csv|tiff?)$'
    record=$2$'\n'"# $(stackinfo --version)"
    while IFS= read -r -d '' word; do
        shipped=$machines/$word.ini
        if [[ -f $shipped ]]; then
            record+=$'\n'"# $word $(cksum <"$shipped")"
        elif [[ -f $word || ${word,,} =~ $plain ]] && ! is_result "$word"; then
            [[ ! -f $word ]] || record+=$'\n'$(LC_ALL=C stat -L -c '# %s bytes, %.9Y' -- "$word")
            [[ ! ${word,,} =~ $plain ]] || echo "$word"
        fi
    done < <(input_words "$2")
    keep "$steps/$1.cmd" "$record"
}

discard_from() {
    local result is_later=false
    while IFS= read -r result; do
        result=${result/-K.tif/-$SLAB.tif}
        [[ $result == "$1" ]] && is_later=true
        if $is_later; then
            rm -rf -- "$result"
        fi
    done <"$steps/order"
}

# The command writes the target itself, or else to standard output.
run() {
    local stage=$1 target=$2 log=$steps/$1${SLAB:+-$SLAB}.log command
    command=$(head -n 1 "$steps/$stage.cmd")
    command=${command//\$SLAB/${SLAB:-}}
    local partial=$log.part shown=$command
    [[ $command == *"-o $target"* ]] || shown+=" >$target"
    echo "$shown"
    echo "\$ $shown" >"$log"
    rm -rf -- "$target" "$out/report.html" # which would vouch for another job
    # shellcheck disable=SC2064 # the locals are gone by the time that it runs
    trap "$(printf 'rm -rf -- %q %q; discard_from %q' "$partial" "$target" "$target")" EXIT
    bash -e -o pipefail -c "$command" 2>&1 >"$partial" </dev/null | tee -a "$log" >&2
    [[ -e $target ]] || mv "$partial" "$target"
    rm -f "$partial"
    trap - EXIT
}

# Prints the first of a slab's stages that must run, and all after it.
stale_stages() {
    local slab=$1 stage target before=
    shift
    for stage; do
        target=$out/$stage-$slab.tif
        if [[ ! -f $target || $steps/$stage.cmd -nt $target || ($before && $before -nt $target) ]]; then
            echo "$@"
            return
        fi
        before=$target
        shift
    done
}

usual_format() {
    local file=$1 settings
    [[ ! -f $machines/${1,,}.ini ]] || file=$machines/${1,,}.ini
    settings=$({ cat -- "$file" 2>/dev/null || true; printf '\n%s' "${@:2}"; } |
        tr -d '\0 \t"' | tr '\r:[:upper:]' '\n=[:lower:]')
    case $(last_value format "$settings")/$(last_value model "$settings") in
    sl1*/sl1s*) echo sl1s ;;
    sl1*) echo sl1 ;;
    goo*) echo goo ;;
    *) echo folder ;;
    esac
}

last_value() {
    LC_ALL=C sed -En "s/^(job\.)?$1=//p" <<<"$2" | tail -n 1
}

case $action in
format) usual_format "$@" ;;
note) note "$@" ;;
renote) note "$1" "$(head -n 1 "$steps/$1.cmd")" >/dev/null ;;
order) keep "$steps/order" "$(printf '%s\n' "$@")" ;;
run)
    SLAB=
    run "$@"
    ;;
slab)
    # Slabs often share a machine, where threads that spin while they wait would slow each other.
    export OMP_WAIT_POLICY=${OMP_WAIT_POLICY:-passive}
    SLAB=${1/slurm/${SLURM_ARRAY_TASK_ID:-}}
    shift
    for stage in $(stale_stages "$SLAB" "$@"); do
        run "$stage" "$out/$stage-$SLAB.tif"
    done
    ;;
pending)
    count=$1
    shift
    for ((slab = 1; slab <= count; slab++)); do
        [[ -z $(stale_stages $slab "$@") ]] || echo $slab
    done
    ;;
*) echo "lithopipe: --stage has no action $action" >&2 && exit 2 ;;
esac
