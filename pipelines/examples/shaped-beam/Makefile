# Ledges 2 mm wide, with thin outlines around thick layers.
# make gives the job; make verify checks it; make report writes out/report.html.

MESH = ledges.stl
MACHINE = shaped-beam
SLICE = --size 2

include $(shell lithopipe --rules shaped-beam)
