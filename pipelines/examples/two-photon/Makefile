# Ledges a few microns wide, with a coarse voxel inside and a fine one at the surface.
# make gives the job; make verify checks it; make report writes out/report.html.

MESH = ledges.stl
MACHINE = nanoscribe-gt-63x
SLICE = --unit um

include $(shell lithopipe --rules two-photon)
