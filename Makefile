# make          build the tools into build/bin/
# make demo     turn a sample into a printer job and a picture
# make check    run the tests
# make sanitize run them under the address and undefined-behaviour sanitizers
# make bench    time the tools beside their peers (BENCH=name runs one benchmark)
# make install  into PREFIX (/usr/local), below any DESTDIR; make uninstall undoes it
# make dist     pack the source; make deb builds a Debian package from that
# make fuzz     fuzz each parser (FUZZ=name runs one)
# make lint     check formatting, static analysis and strict warnings
# make format   reformat the sources
# make man      bring the man pages' options up to date with the option tables
#
# demo, check, bench and lint first install the Debian packages that they lack.

BUILD ?= build
# -O3 turns the branch-free inner loops back into branches, which are mispredicted.
CFLAGS ?= -O2 -ftree-vectorize -g

# Fused multiply-add would make results depend on the processor.
LANGUAGE = -std=c11 -D_GNU_SOURCE -fopenmp -ffp-contract=off -fno-math-errno -Ilibshared -Itools
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wvla -Wformat=2 \
	-Wstrict-prototypes -Wmissing-prototypes -Wcast-qual -Wwrite-strings -Wundef
LIBRARIES = -Wl,--as-needed -ltiff -lpng -lzip -lexpat -linih -ldeflate -lfftw3f -lm
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<
LINK = $(CC) -fopenmp $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) $(LDLIBS)

EMBEDDED = $(sort $(wildcard pipelines/machines/*.ini $(addprefix libshared/report/*.,html css js)))
LIBRARY_OBJECTS = $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard libshared/*/*.c)) \
	$(BUILD)/obj/embedded.o
CLI_OBJECTS = $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tools/cli/*.c))
TOOLS = $(patsubst tools/%.c,$(BUILD)/bin/%,$(wildcard tools/*.c))
UNIT_TESTS = $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(wildcard tests/unit/test_*.c))
PARALLEL = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc)) --no-print-directory

.PHONY: all unit-tests demo check sanitize bench man clean
.DELETE_ON_ERROR:
.SECONDARY: $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tools/*.c tools/cli/*.c tests/*/*.c))

all: $(TOOLS) $(BUILD)/bin/lithopipe

unit-tests: $(UNIT_TESTS) $(BUILD)/tests/mishaps.so

$(BUILD)/has-libraries:
	@scripts/packages.sh --name-only build
	@mkdir -p $(@D) && touch $@

$(BUILD)/obj/%.o: %.c Makefile | $(BUILD)/has-libraries
	@mkdir -p $(@D)
	@echo "  CC  $<" && $(COMPILE)

# The folder is a prerequisite so that removing a profile counts as a change.
$(BUILD)/embedded.c: scripts/embed.sh pipelines/machines $(EMBEDDED)
	@mkdir -p $(@D)
	@scripts/embed.sh $(EMBEDDED) >$@

$(BUILD)/obj/embedded.o: $(BUILD)/embedded.c | $(BUILD)/has-libraries
	@mkdir -p $(@D)
	@$(COMPILE)

$(BUILD)/liblithopipe.a: $(LIBRARY_OBJECTS)
	@rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(CLI_OBJECTS) $(BUILD)/liblithopipe.a
	@mkdir -p $(@D)
	@echo "  LD  $@" && $(LINK)

# The launcher finds the rules beside itself, as it does once installed.
$(BUILD)/bin/lithopipe: tools/lithopipe.sh
	@mkdir -p $(@D) $(BUILD)/share
	@ln -sfnr pipelines $(BUILD)/share/lithopipe && cp $< $@

$(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $(BUILD)/liblithopipe.a
	@mkdir -p $(@D)
	@echo "  LD  $@" && $(LINK)

$(BUILD)/tests/mishaps.so: tests/support/mishaps.c
	@mkdir -p $(@D)
	@echo "  LD  $@" && $(CC) $(LANGUAGE) -O1 -shared -fPIC -o $@ $<

demo:
	@scripts/packages.sh build
	@$(MAKE) $(PARALLEL) all
	@scripts/demo.sh $(BUILD)

check:
	@scripts/packages.sh build check
	@$(MAKE) $(PARALLEL) all unit-tests
	@LITHOPIPE_BUILD=$(BUILD) tests/run.sh $(TESTS)

# Instrumented, these run twenty times slower. Their portable twins, from the same source, are checked.
$(foreach folder,radon stress,$(BUILD)/obj/libshared/$(folder)/kernels_avx%.o): \
	override CFLAGS += $(if $(findstring sanitize,$(BUILD)),-O2 -fno-sanitize=all)

# An error from a sanitizer must not pass for a tool's own refusal, which exits with 1.
# Its strstr measures the whole text at each call, which would take minutes on a large one.
sanitize:
	@ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1:intercept_strstr=0 \
		UBSAN_OPTIONS=exitcode=99:print_stacktrace=1 \
		$(MAKE) --no-print-directory check BUILD=$(BUILD)/sanitize WARNINGS= \
		CFLAGS='-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all'

bench:
	@scripts/packages.sh build check bench
	@$(MAKE) $(PARALLEL) all
	@LITHOPIPE_BUILD=$(BUILD) tests/bench/run.sh $(BENCH)

man: all
	@scripts/update-man.sh $(BUILD)/bin man

clean:
	rm -rf $(BUILD)

include scripts/lint.mk scripts/fuzz.mk scripts/install.mk
-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d)
