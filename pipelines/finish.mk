# The last stages of every process, which need to know all the others.

$(call stage,job,$(job),$(plan))
$(call stage,print,$(out)/print.tif,$(job) $(design))
$(call stage,verdict,$(out)/verdict.json,$(out)/print.tif)
$(call stage,time,$(out)/time.json,$(plan))
ifdef checks_layers
$(call stage,findings,$(out)/findings.json,$(design))
$(out)/report.html: $(out)/findings.json
endif
$(call stage,report,$(out)/report.html,$(out)/verdict.json $(out)/time.json)

# The commands are settled by now, so a later value would silently have no effect.
variables := MESH MACHINE SET PART OUT SLICE SHAPE EMIT EXPOSE FORMAT SKIN MIN_FILLED MAX_EXCESS \
	MAX_ERROR CHECK CARVE HATCH ANGLES OPTIMISE CALIBRATION TEXTURE LEVELS LOAD INFILL SLABS OVERLAP RUNNER
$(foreach name,$(variables),$(eval settled.$(name) := $$(strip $$($(name)))))
differ = $(subst x$1,,x$2)$(subst x$2,,x$1)
check-variables:
	$(strip $(foreach name,$(variables),$(if $(call differ,$(settled.$(name)),$(strip $($(name)))), \
		$(error set $(name) before the rules are included, or on the command line; use := if it can vary))))

ifdef has_slabs
$(slab_numbers:%=slab-%): slab-%: $(out)/$(lastword $(slab_stages))-%.tif

# Another runner gets all the slabs that are out of date at once. Make then finds each one done.
ifneq ($(strip $(RUNNER)),make)
run.parallel = parallel --quote --workdir . $(RUNNER_FLAGS) \
	$(stage_tool) slab $(out) {} $(slab_stages) ::: $1
run.slurm = sbatch --wait --job-name $(file_name) --output $(steps)/slurm-%a.out $(RUNNER_FLAGS) \
	--array $(subst $() ,$(comma),$1) \
	--wrap $(call quote,$(stage_tool) slab $(out) slurm $(slab_stages))
run_slabs = $(if $1,$(run.$(strip $(RUNNER))) || \
	{ echo "A slab failed; see $(steps)/. Run make again for it alone." >&2; exit 1; })

.PHONY: run-slabs
run-slabs: $(slab_stages:%=$(steps)/%.cmd)
	$(call run_slabs,$(call note,pending $(out) $(SLABS) $(slab_stages)))

ifeq ($(filter slab-%,$(MAKECMDGOALS)),)
$(foreach name,$(slab_stages),$(call slab_files,$(name))): | run-slabs
endif
endif
endif
