# Frames for a tomographic printer. See lithopipe-rules(7).

rules := $(if $(wildcard $(lastword $(MAKEFILE_LIST))),$(dir $(lastword $(MAKEFILE_LIST))),$(shell lithopipe --rules))
MACHINE ?= cal-1080p
FORMAT ?= y4m
ANGLES ?= 360
MIN_FILLED ?= 0.995
MAX_EXCESS ?= 0.005
MAX_ERROR ?= 0.15mm
plan_name = light

include $(rules)common.mk
optimise = calopt $1 $(machine) --angles $(ANGLES) $(OPTIMISE)
ifdef has_slabs
command.light = $(call optimise,$(out)/slab-$$SLAB.tif)
command.join = stackcat $(call slab_files,light)
$(call slab_stage,light)
$(call stage,join,$(plan),$(call slab_files,light))
else
command.light = $(call optimise,$(design))
$(call stage,light,$(plan),$(design))
endif
command.job = emit-mask $(plan) $(machine) $(EMIT) $(job_output)
include $(rules)finish.mk
