# A laser job with a small beam for outlines and a large one inside. See lithopipe-rules(7).

rules := $(if $(wildcard $(lastword $(MAKEFILE_LIST))),$(dir $(lastword $(MAKEFILE_LIST))),$(shell lithopipe --rules))
MACHINE ?= shaped-beam
FORMAT ?= txt
SKIN ?= 0.01mm
MIN_FILLED ?= 0.99
MAX_EXCESS ?= 0.001
MAX_ERROR ?= 0.05mm
plan_name = paths
checks_layers = yes

include $(rules)common.mk
command.paths = beamcarve $(design) $(machine) $(CARVE) | hatch $(machine) $(HATCH)
$(call stage,paths,$(plan),$(design))
command.job = $(if $(filter gcode,$(FORMAT)),emit-gcode,emit-galvo) $(plan) $(machine) \
	$(calibration) $(EMIT) $(job_output)
include $(rules)finish.mk
