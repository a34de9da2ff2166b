# An impeller for a Prusa SL1S, anti-aliased.
# make gives the job; make verify checks it; make report writes out/report.html.

MESH = impeller.stl
MACHINE = prusa-sl1s
SLICE = --aa 4

include $(shell lithopipe --rules resin)
