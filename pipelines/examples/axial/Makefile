# A part with no mirror symmetry, for a turning vial. Try: make -j4 SLABS=4
# make gives the job; make verify checks it; make report writes out/report.html.

MESH = chiral.stl
MACHINE = cal-1080p
SLICE = --scale 0.4
ANGLES = 180

include $(shell lithopipe --rules axial)
