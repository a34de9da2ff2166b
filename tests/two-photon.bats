#!/usr/bin/env bats
# From a mesh to GWL, and back through the virtual printer.

load support/common

MACHINE=nanoscribe-gt-63x

# job MESH SLICING...: leaves part.tif, paths.tif and job.gwl.
job() {
    stl2ldni "$@" --unit um -m "$MACHINE" -o part.tif
    mlmcarve part.tif -m "$MACHINE" | hatch -o paths.tif
    emit-gwl paths.tif -m "$MACHINE" -o job.gwl
}

# verify JOB EXPOSING...: 99% filled, and nothing beyond a skin of two pixels.
verify() {
    expose "$@" -m "$MACHINE" --like part.tif -o print.tif || return 9
    stackcmp part.tif print.tif --skin 0.1 --min-filled 0.99 --max-excess 0
}

@test "a chiral part reads back whole, ledges included, in every mode" {
    job "$SAMPLES/ledges.stl"
    verify job.gwl
    py - <<'END'
from carving import block
from stacks import *
cured = read_stack("print.tif")
centres = cured.z[:, None, None], cured.y[:, None], cured.x
for low, high in [((6, 7.2, 5.25), (7.8, 10.8, 6)), ((-1.8, 1.2, 3), (0, 4.8, 3.75)),
                  ((9.2, -1.8, 3.75), (12.8, 0, 4.5)), ((2.1, 12, 0), (2.4, 14.8, 6))]:
    inside = block(centres, low, high)
    assert inside.any() and cured.array[inside].all(), low
END
    for setting in scan.mode=piezo objective.immersion=oil blocks.size=6 blocks.height=3; do
        emit-gwl paths.tif -m "$MACHINE" --set "$setting" -o other.gwl
        verify other.gwl --set "$setting"
    done
}

@test "a job that lacks a layer, or is mirrored, fails the comparison" {
    job "$SAMPLES/ledges.stl"
    # A path keeps its Write, which then ends nothing.
    awk '!($3 + 0 == 3.75 && $1 ~ /^-?[0-9]/)' job.gwl >no-coarse.gwl
    awk '!($3 + 0 == 5.625 && $1 ~ /^-?[0-9]/)' job.gwl >no-ledge.gwl
    awk -v OFS='\t' '$1 ~ /^-?[0-9]/ { $1 = -$1 } 1' job.gwl >mirrored.gwl
    run -1 verify no-coarse.gwl
    run -1 verify mirrored.gwl

    # A ledge is under 1% of the volume, so it takes the surface error to see that it is gone.
    expose job.gwl -m "$MACHINE" --like part.tif | stackcmp part.tif --max-error 0.3
    expose no-ledge.gwl -m "$MACHINE" --like part.tif -o print.tif
    run -1 stackcmp part.tif print.tif --max-error 0.3
}

@test "voxels from 0.6 to 15 microns print a bulky part over ten times as fast, and as well" {
    MACHINE=two-photon-wide
    py -c "from meshes import *
posts = [box((x, y, 45), (x + 1, y + 1, 46.8)) for x in range(5, 60, 10) for y in range(5, 40, 10)]
write_stl('bulky.stl', join(box((0, 0, 0), (60, 40, 45)), box((60, 5, 30), (62, 25, 30.6)), *posts))"
    job bulky.stl
    verify job.gwl
    stl2ldni bulky.stl --unit um -m "$MACHINE" | mlmcarve --voxel fine=0.4x0.6 | hatch -o fine.tif
    local mixed alone
    mixed=$(printtime paths.tif -m "$MACHINE" --json | jq .seconds)
    alone=$(printtime fine.tif -m "$MACHINE" --json | jq .seconds)
    echo "$mixed s against $alone s"
    jq -en "$alone > 10 * $mixed"
}

@test "a subtractive job reads back as the part" {
    MACHINE=two-photon-wide
    stl2ldni "$SAMPLES/ledges.stl" --unit um -m "$MACHINE" -o part.tif
    mlmcarve part.tif --voxel coarse=1.2x3 --voxel fine=0.4x0.6 --subtractive | hatch |
        emit-gwl -m "$MACHINE" -o job.gwl
    expose job.gwl -m "$MACHINE" --like part.tif |
        stackcmp part.tif --skin 0.1 --min-filled 0.999 --max-excess 0.001
}

@test "the paper's meshes read back whole" {
    need_corpus
    for name in filter tower stairs.A; do
        job "$LITHOPIPE_CORPUS/mlm/$name.stl" --scale 1000
        verify job.gwl
    done
}

@test "the wide staircase is split into blocks, with no seam" {
    need_corpus
    job "$LITHOPIPE_CORPUS/mlm/stairs.B.stl" --scale 1000
    (($(grep -c '^MoveStage' job.gwl) >= 3))
    verify job.gwl
    [ "$(stackcmp part.tif print.tif --skin 0.1 --json | jq .missing_voxels)" = 0 ]
}
