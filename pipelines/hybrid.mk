# A projector's masks within a laser's outlines, with textures if asked for. See lithopipe-rules(7).

rules := $(if $(wildcard $(lastword $(MAKEFILE_LIST))),$(dir $(lastword $(MAKEFILE_LIST))),$(shell lithopipe --rules))
MACHINE ?= hybrid
FORMAT = folder
HATCH ?= --contours 2
SKIN ?= 0.05mm
MIN_FILLED ?= 0.99
MAX_EXCESS ?= 0.001
MAX_ERROR ?= 0.15mm
plan_name = paths
checks_layers = yes

include $(rules)common.mk
command.paths = $(if $(TEXTURE),texturize $(design) $(TEXTURE) | hatch,hatch $(design)) \
	$(machine) --fill mask $(HATCH)
$(call stage,paths,$(plan),$(design))
command.job = emit-galvo $(plan) $(machine) $(calibration) $(EMIT) $(job_output)
include $(rules)finish.mk
