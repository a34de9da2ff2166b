# GWL for a two-photon printer, with coarse and fine voxels. See lithopipe-rules(7).

rules := $(if $(wildcard $(lastword $(MAKEFILE_LIST))),$(dir $(lastword $(MAKEFILE_LIST))),$(shell lithopipe --rules))
MACHINE ?= nanoscribe-gt-63x
FORMAT ?= gwl
SKIN ?= 0.1um
MIN_FILLED ?= 0.99
MAX_EXCESS ?= 0.001
MAX_ERROR ?= 1um
plan_name = paths

include $(rules)common.mk
command.paths = mlmcarve $(design) $(machine) $(CARVE) | hatch $(HATCH)
$(call stage,paths,$(plan),$(design))
command.job = emit-gwl $(plan) $(machine) $(EMIT) $(job_output)
include $(rules)finish.mk
