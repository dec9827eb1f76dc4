EXTENSION = lpcq
MODULE_big = lpcq
OBJS = $(patsubst %.c,%.o,$(wildcard src/*/*.c))
DATA = $(wildcard src/api/lpcq--*.sql)
PG_CPPFLAGS = -Isrc
SHLIB_LINK = -lglpk -lm

PG_CONFIG ?= pg_config
override with_llvm = no
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

$(OBJS): $(wildcard src/*/*.h)
