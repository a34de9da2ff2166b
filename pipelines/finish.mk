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

ifdef has_slabs
$(slab_numbers:%=slab-%): slab-%: $(out)/$(lastword $(slab_stages))-%.tif

# Another runner gets all the slabs that are out of date at once. Make then finds each one done.
ifneq ($(strip $(RUNNER)),make)
pending := $(call note,pending $(out) $(SLABS) $(slab_stages))
run.parallel = parallel --quote --workdir . $(RUNNER_FLAGS) \
	$(stage_tool) slab $(out) {} $(slab_stages) ::: $(pending)
run.slurm = sbatch --wait --job-name $(file_name) --output $(steps)/slurm-%a.out $(RUNNER_FLAGS) \
	--array $(subst $() ,$(comma),$(pending)) \
	--wrap $(call quote,$(stage_tool) slab $(out) slurm $(slab_stages))

.PHONY: run-slabs
run-slabs:
	$(run.$(strip $(RUNNER))) || { echo "A slab failed; see $(steps)/. Run make again for it alone." >&2; exit 1; }

ifneq ($(pending),)
ifeq ($(filter slab-%,$(MAKECMDGOALS)),)
$(foreach name,$(slab_stages),$(call slab_files,$(name))): | run-slabs
endif
endif
endif
endif
