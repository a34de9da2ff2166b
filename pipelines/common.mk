# What the rules of every process share: slicing, slabs, the virtual print and the report.
# lithopipe-rules(7) has the variables. A process sets `rules`, `plan_name`, and perhaps
# `sliced_name` and `checks_layers`. It includes this file, adds the stages that make $(plan), sets
# command.job, and includes finish.mk.

ifndef MESH
$(error set MESH, the model's file, before the rules are included)
endif

LITHOPIPE ?= $(or $(if $(word 2,$(rules)),,$(wildcard $(rules)../build/bin/lithopipe $(rules)../../bin/lithopipe)),lithopipe)
OUT ?= out
SLABS ?= 1
OVERLAP ?= 0
RUNNER ?= make

comma := ,
quote = '$(subst ','\'',$1)'
path = $(call quote,$(if $(filter -%,$(firstword $1)),./)$1)

# Unlike the other names, it reaches Make and the shell without quotes.
special := * ? [ % : ; = & | < > ( ) $$ \ ' " ` \#
ifneq ($(words $(OUT))$(strip $(foreach sign,$(special),$(findstring $(sign),$(OUT)))),1)
$(error OUT must be a folder's name with no blank, and none of $(special))
endif
ifeq ($(filter make parallel slurm,$(RUNNER)),)
$(error RUNNER must be make, parallel or slurm)
endif
slab_numbers := $(shell seq $(call quote,$(SLABS)) 2>/dev/null)
ifneq ($(lastword $(slab_numbers)),$(strip $(SLABS)))
$(error SLABS must be a whole number above 0)
endif
launcher := $(call quote,$(shell $(LITHOPIPE) --launcher))
ifeq ($(launcher),'')
$(error lithopipe was not found; put it on PATH, or set LITHOPIPE)
endif

ifndef PART
PART := $(shell name=$$(basename -- $(call quote,$(strip $(MESH)))); printf %s "$${name%.*}")
endif
file_name := $(shell printf %s $(call quote,$(strip $(PART))) | tr -c 'A-Za-z0-9._+-' _)

machine := -m $(call path,$(strip $(MACHINE)))$(foreach setting,$(SET), --set $(call quote,$(setting)))
calibration := $(if $(CALIBRATION),--calibration $(call path,$(strip $(CALIBRATION))))
out := $(patsubst ~/%,$(HOME)/%,$(patsubst %/,%,$(strip $(OUT))))
steps := $(out)/steps
design := $(out)/design.tif
sliced := $(out)/$(or $(sliced_name),design).tif
plan := $(out)/$(plan_name).tif
stage_tool := $(launcher) --stage
format := $(strip $(FORMAT))
job := $(out)/$(file_name).$(patsubst folder,job,$(format))
job_output := -o $(job)$(if $(filter folder,$(format)),/)

# When a stage fails, its result goes, and all that come after it here.
results := $(sliced) $(out)/stress.tif $(design) $(plan) $(job) $(out)/print.tif $(out)/verdict.json \
	$(out)/difference.png $(out)/time.json $(out)/findings.json $(out)/report.html

is_cleaning := $(filter clean,$(MAKECMDGOALS))
ifneq ($(is_cleaning),)
ifneq ($(MAKECMDGOALS),clean)
$(error run make clean on its own)
endif
endif

# Commands are noted while this is read, so that make -q and make -n know what is out of date.
note = $(if $(is_cleaning),,$(shell $(stage_tool) $1))
note_command = $(eval $(call command_rule,$1,$(call note,note $(out) $1 $(call quote,$(subst $(newline), ,$2)))))
$(call note,order $(out) $(out)/slab-K.tif $(out)/light-K.tif $(results))

define newline


endef

# A rule of the part's own may make a file that the command reads. Without one, a missing file is
# left for the tool to report.
define command_rule
$(steps)/$1.cmd: $2 | check-variables
	@$$(stage_tool) renote $(out) $1
$(if $2,$2:)
endef

# $(call stage,NAME,TARGET,INPUTS) makes the target with the command in command.NAME.
stage = $(call note_command,$1,$(command.$1))$(eval $(stage_rule))
define stage_rule
logs += $(steps)/$1.log
$2: $(steps)/$1.cmd $3
	@$$(stage_tool) run $(out) $1 $2
endef

# $(call slab_stage,NAME) makes NAME-K.tif for each slab, after the slab's earlier stages. Its
# command has $$SLAB for K.
slab_stage = $(call note_command,$1,$(command.$1))$(eval $(slab_rule))
slab_files = $(slab_numbers:%=$(out)/$1-%.tif)
define slab_rule
logs += $(slab_numbers:%=$(steps)/$1-%.log)
$(call slab_files,$1): $(out)/$1-%.tif: $(steps)/$1.cmd $(foreach earlier,$(slab_stages),$(out)/$(earlier)-%.tif)
	@$$(stage_tool) slab $(out) $$* $(slab_stages) $1
slab_stages += $1
endef

.DEFAULT_GOAL := job
.PHONY: all job verify report clean check-variables $(slab_numbers:%=slab-%)

logs :=
slab_stages :=
slice = stl2ldni $(call path,$(strip $(MESH))) $(machine) $(SLICE) $1 $(if $(strip $(SHAPE)),| $(SHAPE))
has_slabs := $(filter-out 1,$(SLABS))
ifdef has_slabs
command.slab = $(call slice,--slab $$SLAB/$(strip $(SLABS)) --overlap $(OVERLAP))
command.slice = stackcat $(call slab_files,slab)
$(call slab_stage,slab)
$(call stage,slice,$(sliced),$(call slab_files,slab))
else
command.slice = $(call slice,)
$(call stage,slice,$(sliced))
endif

limits = $(if $(SKIN),--skin $(SKIN)) $(if $(MIN_FILLED),--min-filled $(MIN_FILLED)) \
	$(if $(MAX_EXCESS),--max-excess $(MAX_EXCESS)) $(if $(MAX_ERROR),--max-error $(MAX_ERROR))
command.print = expose $(job) $(machine) --like $(design) $(filter --keep-position,$(EMIT)) \
	$(calibration) $(EXPOSE)

# A print that is wrong still has a verdict, and a report that shows why.
command.verdict = stackcmp $(design) $(out)/print.tif $(limits) --picture $(out)/difference.png \
	--json -o $(out)/verdict.json || test -s $(out)/verdict.json
command.time = printtime $(plan) $(machine) --json
command.findings = morph check $(design) --json $(CHECK)
command.report = cat $(logs) | stackreport $(design) --name=$(call quote,$(strip $(PART))) \
	$(if $(filter-out $(design),$(plan)),--plan $(plan)) --print $(out)/print.tif \
	--verdict $(out)/verdict.json --time $(out)/time.json --picture $(out)/difference.png \
	$(if $(checks_layers),--findings $(out)/findings.json) --log -

all: verify report

job: $(job)

verify: $(out)/verdict.json
	@grep -q '"passed": true' $< || { sed 1d $(steps)/verdict.log >&2; \
		echo "The print would be wrong. 'make report' shows where." >&2; exit 1; }
	@echo "$(job) is verified."

report: $(out)/report.html

clean:
	rm -rf $(results) $(steps) $(out)/slab-*.tif $(out)/light-*.tif
	@rmdir $(out) 2>/dev/null || true
