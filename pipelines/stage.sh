#!/usr/bin/env bash
# Runs the stages of a part's Makefile, as "lithopipe --stage". See lithopipe-rules(7).
#
#   note OUT STAGE COMMAND     keep the command in a file that changes only when its result would
#   run OUT STAGE TARGET       run it
#   slab OUT K STAGE...        run those of slab K that are out of date; K may be "slurm"
#   pending OUT COUNT STAGE... list the slabs that have any
#   order OUT TARGET...        say which results are made from which, the earliest first
#   format OUT MACHINE         the extension of a mask printer's jobs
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
    [[ $1 == "$steps"/* ]] || grep -qxF -e "$1" -e "${1%-*.tif}-K.tif" "$steps/order"
}

# Make cannot name every file, and does not see one that is replaced by an older one.
describe_inputs() {
    local word shipped
    while IFS= read -r -d '' word; do
        word=${word#--*=}
        word=${word#<}
        shipped=$machines/$word.ini
        if [[ -f $shipped ]]; then
            echo "# $word $(cksum <"$shipped")"
        elif [[ -f $word ]] && ! is_result "$word"; then
            LC_ALL=C stat -L -c '# %s bytes, %.9Y' -- "$word"
        fi
    done < <(xargs printf '%s\0' <<<"$1" 2>/dev/null)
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
    rm -rf -- "$target"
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
    settings=$(tr -d '\0 \t"' 2>/dev/null <"$file" | tr '\r:[:upper:]' '\n=[:lower:]') || true
    if grep -q '^format=sl1' <<<"$settings"; then
        grep -q '^model=sl1s' <<<"$settings" && echo sl1s || echo sl1
    else
        grep -q '^format=goo' <<<"$settings" && echo goo || echo folder
    fi
}

case $action in
format) usual_format "$1" ;;
note) keep "$steps/$1.cmd" "$2"$'\n'"# $(stackinfo --version)"$'\n'"$(describe_inputs "$2")" ;;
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
