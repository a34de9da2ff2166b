"""From the bunny's mesh to its octree of six levels, beside slicing alone."""

from measure import ROOT, corpus_file, measure, show

bunny = corpus_file("meshes/bunny.obj")
# The paper's size, 98 by 103.2 by 78 mm, is not in the mesh's proportions.
mesh = f"'{bunny}' --scale 0.98,1.04113,1.00639" if bunny else f"'{ROOT}/samples/impeller.stl'"

for pitch in 0.1, 0.05:
    print(f"A part of 103.2 mm at {pitch} mm")
    slicing = f"stl2ldni {mesh} --size 103.2 --pixel {pitch} --layer {pitch} 2>/dev/null"
    alone = measure(slicing)
    show("slicing alone", alone)
    for options in "--levels 6", "--levels 6 --depth 1":
        cost = measure(slicing, f"octcarve {options}")
        show(f"with octcarve {options}", cost, f"{cost.seconds / alone.seconds:5.1f}x the time")
