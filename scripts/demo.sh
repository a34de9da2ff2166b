#!/usr/bin/env bash
# Usage: demo.sh BUILD
#
# Turns a sample into a job for a Prusa SL1S, and draws it.
set -euo pipefail

sample=$(cd "$(dirname "$0")/../samples" && pwd)/impeller.stl
PATH=$(cd "$1/bin" && pwd):$PATH
mkdir -p "$1/demo"
cd "$1/demo"
cp "$sample" .

step() {
    echo "\$ $1"
    bash -o pipefail -c "$1"
}

step 'stl2ldni impeller.stl --machine prusa-sl1s --aa 4 -o impeller.tif'
step 'emit-mask impeller.tif --machine prusa-sl1s -o impeller.sl1s'
step 'stackview impeller.tif -o impeller.png'
step 'stackinfo impeller.tif'
echo
echo "The job is $1/demo/impeller.sl1s and its picture is $1/demo/impeller.png."
