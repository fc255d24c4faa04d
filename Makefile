# `make` builds into build/. docs/testing.md and docs/install.md describe the other targets.

CARGO ?= cargo
CARGO_TARGET_DIR ?= target
export CARGO_TARGET_DIR
NEED := packaging/need
JOBS := $(shell nproc)

# Every name is a link to one file, so that all of them share one state.
ALIASES := libGL.so libGLX.so.0 libGLX.so libOpenGL.so.0 libOpenGL.so libEGL.so.1 libEGL.so \
	libOSMesa.so.8 libOSMesa.so.6 libOSMesa.so

# nodelete: toolkits close the library and open it again, while its threads live on.
# Bsymbolic: GetProcAddress returns our functions even when another libGL is loaded.
# gcc_eh: the unwinder, linked in, leaves the C library as the only dependency.
ELF_FLAGS := -C link-arg=-Wl,-soname,libGL.so.1,-z,nodelete,-Bsymbolic \
	-l static:+whole-archive,-bundle=gcc_eh

# $(call lay_out,BUILT FILE,DIRECTORY). A fresh inode spares programs that still run the old library.
define lay_out
	@mkdir -p $(2)
	@cmp -s $(1) $(2)/libGL.so.1 || install -m 755 $(1) $(2)/libGL.so.1
	@for name in $(ALIASES); do ln -sfn libGL.so.1 $(2)/$$name; done
endef

.PHONY: all lib toolchain check lint test clean
all: lib

toolchain:
	@command -v $(CC) >/dev/null || $(NEED) gcc libc6-dev
	@command -v $(CARGO) >/dev/null || $(NEED) cargo-web ca-certificates

lib: toolchain
	$(CARGO) rustc --release --lib -p ferrogl -- $(ELF_FLAGS)
	$(call lay_out,$(CARGO_TARGET_DIR)/release/libferrogl.so,build/lib)

# The C tests. ONLY=NAME runs tests-c/NAME.c alone; MESA=1 runs them on the system's Mesa.
CTEST_DIR := build/ctest$(if $(MESA),-mesa)
check: $(if $(MESA),,lib)
	@$(NEED) cmake xvfb libgl-dev libosmesa6-dev
	@cmake -S ctest -B $(CTEST_DIR) -DON_MESA=$(if $(MESA),ON,OFF) --log-level=WARNING >/dev/null
	@$(MAKE) -s -C $(CTEST_DIR) -j$(JOBS) $(ONLY)
	ctest --test-dir $(CTEST_DIR) -j$(JOBS) --output-on-failure --no-tests=error $(if $(ONLY),-R '^$(ONLY)(\.|$$)')

lint: toolchain
	$(CARGO) fmt --all --check
	$(CARGO) clippy --workspace --all-targets -- -D warnings

test: check lint
	$(CARGO) test --release --workspace

clean:
	rm -rf build $(CARGO_TARGET_DIR)
