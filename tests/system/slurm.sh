#!/usr/bin/env bash
# Starts a one-node Slurm from Debian on the loopback, runs slabs as a job array, and stops it.
# It needs root, and a built checkout.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
"$root/scripts/packages.sh" slurm
work=$(mktemp -d)
chmod 755 "$work"
cd "$work"
trap 'kill $(jobs -p); wait; rm -rf "$work"' EXIT
export PATH=$root/build/bin:$PATH SLURM_CONF=$work/slurm.conf

mkdir state spool
cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES
END
mungekey --create --keyfile munge.key
munged --foreground --force --key-file munge.key --socket "$work/munge.socket" \
    --pid-file munge.pid --seed-file munge.seed 2>munged.log &
sleep 1
slurmctld -D 2>slurmctld.log &
slurmd -D 2>slurmd.log &
for _ in {1..30}; do
    [[ $(sinfo --noheader --format %T 2>/dev/null) != idle ]] || break
    sleep 1
done
[[ $(sinfo --noheader --format %T) == idle ]] || { tail ./*.log >&2 && exit 1; }

lithopipe --example axial part
cd part
shape='SHAPE=morph close 0.1 --3d'
make OUT=whole "$shape" verify

# shellcheck disable=SC2016 # this is for Make
slabs=(SLABS=4 OVERLAP=0.2 RUNNER=slurm "$shape"' | (test $$SLAB != 3 -o -e mended && cat)')
if make "${slabs[@]}"; then
    echo "A failed slab went unnoticed." >&2
    exit 1
fi
mkdir mended
make "${slabs[@]}" verify | tee second.log
grep -q -- '--array 3 ' second.log
stackcmp whole/design.tif out/design.tif --min-iou 1
cmp whole/chiral.y4m out/chiral.y4m
echo "Slabs under Slurm equal the whole run, and the failed one was run again alone."
