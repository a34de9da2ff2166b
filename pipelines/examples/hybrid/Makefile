# A block that the projector fills, with hooks on its walls that the laser draws.
# make gives the job; make verify checks it; make report writes out/report.html.

MESH = chiral.stl
MACHINE = hybrid
SLICE = --scale 0.5
TEXTURE = --type hook --length 0.4 --spacing 1

# Textures are not in the design, so they count as excess.
MAX_EXCESS = 0.01
MAX_ERROR = 0.5

include $(shell lithopipe --rules hybrid)
