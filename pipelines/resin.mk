# Masks for a resin printer. See lithopipe-rules(7).

rules := $(if $(wildcard $(lastword $(MAKEFILE_LIST))),$(dir $(lastword $(MAKEFILE_LIST))),$(shell lithopipe --rules))
MACHINE ?= prusa-sl1s
MIN_FILLED ?= 0.995
MAX_EXCESS ?= 0.001
plan_name = design
checks_layers = yes
FORMAT ?= $(shell $(stage_tool) format . $(call path,$(strip $(MACHINE))) $(foreach setting,$(SET),$(call quote,$(setting))))

include $(rules)common.mk
command.job = emit-mask $(plan) $(machine) $(EMIT) $(job_output)
include $(rules)finish.mk
