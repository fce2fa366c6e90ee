VERSION := $(shell sed -n 's/^\#define OSC_VERSION "\(.*\)"/\1/p' include/osclab/osclab.h)
BUILD ?= build
CFLAGS ?= -O2 -g

LIBRARY_PACKAGES := lapacke openblas gsl
PROGRAM_PACKAGES := ncursesw readline cairo
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings $(WERROR)
PACKAGE_FLAGS = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I \
	$(LIBRARY_PACKAGES) $(PROGRAM_PACKAGES)))
SOURCE_FLAGS = -std=c11 -D_GNU_SOURCE -Iinclude -Isrc $(PACKAGE_FLAGS) $(WARNINGS) -Wno-psabi
COMPILE = $(CC) $(SOURCE_FLAGS) $(CPPFLAGS) -fPIC -fvisibility=hidden -fno-math-errno -pthread \
	$(CFLAGS) -MMD -MP
LIBRARY_LIBS = $(shell pkg-config --libs $(LIBRARY_PACKAGES)) -lm -pthread
PROGRAM_LIBS = $(shell pkg-config --libs $(PROGRAM_PACKAGES)) $(LIBRARY_LIBS)

objects = $(patsubst %.c,$(BUILD)/%.o,$(wildcard $(addsuffix /*.c,$(1)) $(addsuffix /*/*.c,$(1))))
LIBRARY_OBJECTS := $(call objects,$(addprefix src/,support linalg problem methods solver formula))
PROGRAM_OBJECTS := $(call objects,$(addprefix src/,session study plot view tui cli)) \
	$(BUILD)/presets.o
TEST_SUPPORT := $(call objects,tests/support)
TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*.c))
PRESETS := $(sort $(wildcard presets/*.osc)) $(sort $(wildcard presets/*/*.osc))

.PHONY: all run test clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(BUILD)/osclab $(BUILD)/libosclab.a

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -c $< -o $@

$(BUILD)/tests/%.o: CPPFLAGS += -Itests
$(BUILD)/src/linalg/%.o $(BUILD)/src/methods/%.o $(BUILD)/src/formula/elementary.o: COMPILE += -ffp-contract=fast

$(BUILD)/presets.c: src/session/embed_presets.sh $(PRESETS) $(sort $(dir $(PRESETS)))
	@mkdir -p $(@D)
	@sh $< $(PRESETS) >$@

$(BUILD)/presets.o: $(BUILD)/presets.c
	@$(COMPILE) -c $< -o $@

$(BUILD)/libosclab.a: $(LIBRARY_OBJECTS)
$(BUILD)/program.a: $(filter-out %/main.o,$(PROGRAM_OBJECTS))
$(BUILD)/test_support.a: $(TEST_SUPPORT)
$(BUILD)/%.a:
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/osclab: $(BUILD)/src/cli/main.o $(BUILD)/program.a $(BUILD)/libosclab.a
	@echo "LINK $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@

$(TESTS): %: %.o $(BUILD)/test_support.a $(BUILD)/program.a $(BUILD)/libosclab.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -lcmocka -o $@

run: all
	$(BUILD)/osclab

test: all $(TESTS)
	@failed=0; for t in $(TESTS); do OSCLAB=$(abspath $(BUILD))/osclab $$t || failed=1; done; \
	exit $$failed

clean:
	rm -rf $(BUILD)

-include $(patsubst %.o,%.d,$(LIBRARY_OBJECTS) $(PROGRAM_OBJECTS) $(TEST_SUPPORT)) $(TESTS:=.d)
