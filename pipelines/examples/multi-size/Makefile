# A bracket with 100 N at its tip, and a gyroid inside that is denser where the stress is high.
# make gives the job; make verify checks it; make report writes out/report.html.

MESH = bracket.stl
MACHINE = multi-nozzle
LOAD = --young 2000 --fix xmin --load xmax:0,-100,0 --coarsen 2
INFILL = --type G --cell 6 --skin 0.8 --density 0.2,0.9

include $(shell lithopipe --rules multi-size)
