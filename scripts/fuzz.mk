# make fuzz: libFuzzer on each parser, for FUZZ_SECONDS. FUZZ=name runs one.

FUZZ_SECONDS ?= 600
FUZZ_FLAGS = -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZERS = $(patsubst tests/fuzz/%.c,$(BUILD)/%,$(wildcard tests/fuzz/fuzz_*.c))

.PHONY: fuzz fuzzers

fuzz:
	@scripts/packages.sh build check fuzz
	@$(MAKE) $(PARALLEL) all
	@$(MAKE) $(PARALLEL) BUILD=$(BUILD)/fuzz CC=clang WARNINGS=-w \
		CFLAGS='$(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION' fuzzers
	@tests/fuzz/run.sh $(BUILD) $(FUZZ_SECONDS) $(FUZZ)

fuzzers: $(FUZZERS)

$(BUILD)/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(BUILD)/liblithopipe.a
	@echo "  LD  $@" && $(LINK) -fsanitize=fuzzer
