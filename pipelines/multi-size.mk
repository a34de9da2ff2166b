# G-code for several nozzles, with infill that follows the stress if asked for. See lithopipe-rules(7).

rules := $(if $(wildcard $(lastword $(MAKEFILE_LIST))),$(dir $(lastword $(MAKEFILE_LIST))),$(shell lithopipe --rules))
MACHINE ?= multi-nozzle
FORMAT ?= gcode
LEVELS ?= 4
SKIN ?= 0.2mm
# Round beads leave the corners of square blocks unfilled.
MIN_FILLED ?= 0.97
MAX_EXCESS ?= 0.002
MAX_ERROR ?= 0.8mm
plan_name = paths
sliced_name = $(if $(INFILL),solid)

include $(rules)common.mk
stress := $(if $(LOAD),$(out)/stress.tif)
ifdef LOAD
command.stress = voxstress $(sliced) $(LOAD)
$(call stage,stress,$(stress),$(sliced))
endif

# The stress grades the infill, or else the sizes of the blocks.
ifdef INFILL
command.infill = tpms $(sliced) $(INFILL) $(stress:%=--grade %)
$(call stage,infill,$(design),$(sliced) $(stress))
endif
command.paths = octcarve $(design) --levels $(LEVELS) $(if $(INFILL),,$(stress:%=--stress %)) \
	$(CARVE) | hatch $(HATCH)
$(call stage,paths,$(plan),$(design) $(stress))
command.job = emit-gcode $(plan) $(machine) $(EMIT) $(job_output)
include $(rules)finish.mk
