# make lint and make format. A C file is checked again only when it or a header has changed.

C_SOURCES = $(wildcard libshared/*/*.c tools/*.c tools/cli/*.c tests/*/*.c)
C_HEADERS = $(wildcard libshared/*/*.h tools/cli/*.h tests/*/*.h)
SHELL_SOURCES = .ci/run $(wildcard scripts/*.sh tests/*.sh tests/*.bats tests/*/*.sh tests/*/*.bash \
	tools/*.*sh pipelines/*.sh pipelines/examples/*/*.sh)
RUFF = $(BUILD)/ruff/bin/ruff

.PHONY: lint lint-checks lint-text format

lint:
	@scripts/packages.sh build lint
	@$(MAKE) $(PARALLEL) lint-checks

lint-checks: lint-text $(C_SOURCES:%=$(BUILD)/lint/%.ok)

lint-text: $(RUFF)
	@clang-format --dry-run --Werror $(C_SOURCES) $(C_HEADERS)
	shellcheck --external-sources $(SHELL_SOURCES)
	$(RUFF) check --quiet --no-cache tests
	$(RUFF) format --quiet --no-cache --check tests
	mandoc -T lint -W warning man/*.[157]
	scripts/check-layers.sh

# Some warnings need the optimiser, so this is a full compilation, and the build gets its object.
$(BUILD)/lint/%.c.ok: %.c .clang-tidy scripts/lint.mk
	@mkdir -p $(@D) $(BUILD)/obj/$(*D)
	@echo "  LINT  $<"
	@$(CC) $(LANGUAGE) $(WARNINGS) -Werror $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $(BUILD)/obj/$*.o $<
	@sed '1s|^[^:]*|$@|' $(BUILD)/obj/$*.d >$@.d
	@clang-tidy --quiet $< -- $(LANGUAGE) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

# Debian 12 does not package ruff.
$(RUFF):
	/usr/bin/python3 -m venv $(BUILD)/ruff
	$(BUILD)/ruff/bin/pip install --quiet 'ruff~=0.17.8'

format: $(RUFF)
	@clang-format -i $(C_SOURCES) $(C_HEADERS)
	@$(RUFF) format --quiet --no-cache tests

-include $(wildcard $(BUILD)/lint/*/*.d $(BUILD)/lint/*/*/*.d)
