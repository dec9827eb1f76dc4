EXTENSION = lpcq
MODULE_big = lpcq
SOURCES = $(sort $(wildcard src/*/*.c))
OBJS = $(SOURCES:.c=.o)
DATA = $(wildcard src/api/lpcq--*.sql)

# The server loads modules with RTLD_GLOBAL: export the entry points only.
PG_CPPFLAGS = -Isrc '-DPGDLLEXPORT=__attribute__((visibility("default")))'
PG_CFLAGS = -fvisibility=hidden -MMD -MP
SHLIB_LINK = -lglpk -lm
EXTRA_CLEAN = $(OBJS:.o=.d)

REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=lpcq --encoding=UTF8 --no-locale

# Nothing here is worth inlining into JIT-compiled queries.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

$(OBJS): Makefile
-include $(OBJS:.o=.d)

.PHONY: format

format:
	clang-format -i $(wildcard src/*/*.[ch])
