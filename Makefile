# `make` builds into build/. docs/install.md and docs/testing.md describe the other targets.

PREFIX ?= /usr/local
BUILD ?= build
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
export CARGO_TARGET_DIR

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
NEED := packaging/need
ARM64 := aarch64-unknown-linux-gnu
JOBS := $(shell nproc)
WARNINGS := -Wall -Wextra -Werror
# With the unwinder linked in, the C library is the only dependency.
ELF_FLAGS := -l static:+whole-archive,-bundle=gcc_eh
# ORDER= is for linkers that read no scripts, such as mold and gold.
ORDER ?= -C link-arg=-Wl,-T,packaging/start-up.ld

.PHONY: all lib launcher toolchain demo headers order check lint test model-check fuzz conformance bench install uninstall deb windows lib32 \
	arm64 check-arm64 bench-arm64 clean
.NOTPARALLEL:
all: lib launcher

toolchain:
	@command -v $(CC) >/dev/null || $(NEED) gcc libc6-dev
	@command -v $(CARGO) >/dev/null || $(NEED) cargo-web ca-certificates

lib: toolchain
	$(CARGO) rustc --release --lib -p ferrogl -- $(ELF_FLAGS) $(ORDER)
	@CC='$(CC)' packaging/lay-out '$(CARGO_TARGET_DIR)/release/libferrogl.so' '$(BUILD)/lib'

launcher: toolchain
	$(CARGO) build --release -p ferrogl-launcher
	@install -D -C '$(CARGO_TARGET_DIR)/release/ferrogl' '$(BUILD)/bin/ferrogl'

# With a display, each demo stays on it for a few seconds.
demo: all
	@$(NEED) libx11-dev libx11-xcb1 libglut-dev libglu1-mesa-dev $(if $(DISPLAY),,xvfb)
	@mkdir -p $(BUILD)/demos
	$(CC) -O2 $(WARNINGS) -Iinclude demos/orrery.c -o $(BUILD)/demos/orrery -L$(BUILD)/lib -lGL -lX11 -lm
	$(CC) -O2 $(WARNINGS) -Iinclude demos/teapot.c -o $(BUILD)/demos/teapot -L$(BUILD)/lib -lGL -lglut -lGLU
	$(CC) -O2 $(WARNINGS) -Iinclude demos/meadow.c -o $(BUILD)/demos/meadow -L$(BUILD)/lib -lGL -lglut
	$(BUILD)/bin/ferrogl run --capture $(BUILD)/orrery.png --frames $(if $(DISPLAY),300,1) -- $(BUILD)/demos/orrery
	$(BUILD)/bin/ferrogl run --capture $(BUILD)/teapot.png --frames $(if $(DISPLAY),300,1) -- $(BUILD)/demos/teapot
	$(BUILD)/bin/ferrogl run --capture $(BUILD)/meadow.png --frames $(if $(DISPLAY),300,1) -- $(BUILD)/demos/meadow
	@echo "The pictures are $(BUILD)/orrery.png, $(BUILD)/teapot.png and $(BUILD)/meadow.png."

headers: toolchain
	$(CARGO) run --quiet --manifest-path gl-headers/Cargo.toml

order: lib
	@$(NEED) python3 valgrind
	$(CC) -O2 $(WARNINGS) -Iinclude bench/first-frame.c -o $(BUILD)/first-frame -L$(BUILD)/lib -lOSMesa
	packaging/order '$(BUILD)/lib/libGL.so.1' '$(BUILD)/first-frame' >$(BUILD)/start-up.ld
	mv $(BUILD)/start-up.ld packaging/

# The C tests. ONLY=NAME runs those of one file; MESA=1 runs them on the system's Mesa.
CTEST_DIR := $(BUILD)/ctest$(if $(MESA),-mesa)
TEST_PACKAGES := cmake g++ pkg-config xvfb xfonts-base libx11-xcb1 libgl1-mesa-dri libx11-dev libgl-dev libegl-dev libgles-dev libosmesa6-dev libglut-dev libglu1-mesa-dev \
	libglfw3-dev libsdl1.2-dev libsdl2-dev libglew-dev libepoxy-dev mesa-utils libwayland-dev libxcb1-dev weston
check: $(if $(MESA),,$(if $(ONLY),lib,all))
	@$(NEED) $(TEST_PACKAGES)
	@cmake -S ctest -B $(CTEST_DIR) -DON_MESA=$(if $(MESA),ON,OFF) --log-level=WARNING >/dev/null
	@$(MAKE) -s -C $(CTEST_DIR) -j$(JOBS) $(ONLY)
	ctest --test-dir $(CTEST_DIR) -j$(JOBS) --output-on-failure --no-tests=error $(if $(ONLY),-R '^$(ONLY)(\.|$$)')

lint: toolchain
	@$(CARGO) fmt --version >/dev/null 2>&1 && $(CARGO) clippy --version >/dev/null 2>&1 \
		|| rustup component add rustfmt clippy 2>/dev/null || $(NEED) rustfmt-web rust-web-clippy
	$(CARGO) fmt --all --check
	$(CARGO) fmt --check --manifest-path gl-headers/Cargo.toml
	$(CARGO) fmt --check --manifest-path import-check/Cargo.toml
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml
	$(CARGO) clippy --workspace --all-targets -- -D warnings
	$(CARGO) clippy -p ferrogl-base --features loom --all-targets -- -D warnings
	$(CARGO) clippy --manifest-path gl-headers/Cargo.toml --all-targets -- -D warnings
	$(CARGO) clippy --manifest-path import-check/Cargo.toml --all-targets -- -D warnings
	$(CARGO) run --quiet --manifest-path import-check/Cargo.toml
	@$(NEED) g++
	$(CARGO) clippy --manifest-path fuzz/Cargo.toml --all-targets -- -D warnings
	.ci/lint-scripts '$(BUILD)'

test: lint check
	$(CARGO) test --quiet --manifest-path gl-headers/Cargo.toml
	$(CARGO) test --quiet --manifest-path import-check/Cargo.toml
	@# The top crate has no kernels, and optimising it a second time would take a minute.
	$(CARGO) test --quiet --release --workspace --config profile.release.package.ferrogl.opt-level=0

model-check: toolchain
	$(CARGO) test --quiet --release -p ferrogl-base --features loom --lib pool::tests

# TARGET names some of the targets; FINDING=FILE repeats one input. docs/reliability.md has the rest.
SECONDS := 900
fuzz: toolchain
	@fuzz/run '$(or $(FINDING),$(SECONDS))' $(TARGET)

conformance: lib
	@$(NEED) piglit xvfb
	conformance/run --lib '$(BUILD)/lib' --logs '$(BUILD)/conformance'

bench: lib
	@$(NEED) python3 xvfb libx11-dev libgl-dev libegl-dev libegl-mesa0 libgl1-mesa-dri libosmesa6-dev
	bench/compare --lib '$(BUILD)/lib' --out '$(BUILD)/bench' $(if $(PEER),--peer '$(PEER)') $(if $(SWEEP),--sweep '$(SWEEP)') $(SCENES)

# After a `make`, this needs no Rust toolchain, which root often lacks.
install: $(if $(shell test -x $(BUILD)/bin/ferrogl && ! command -v $(CARGO) >/dev/null && echo built),,all)
	packaging/install '$(BUILD)/lib' '$(BUILD)/bin/ferrogl' '$(DESTDIR)$(PREFIX)' $(VERSION)

uninstall:
	packaging/uninstall '$(DESTDIR)$(PREFIX)'

ifeq ($(origin ARCH) $(ARCH),command line arm64)
deb: arm64
	built=$$(packaging/cross $(ARM64) build -p ferrogl-launcher) && \
		packaging/deb arm64 $(VERSION) '$(BUILD)/arm64' "$$built/ferrogl" '$(BUILD)'
else
deb: all
	packaging/deb "$$(dpkg --print-architecture)" $(VERSION) '$(BUILD)/lib' '$(BUILD)/bin/ferrogl' '$(BUILD)'
endif

windows:
	packaging/windows x86_64 '$(BUILD)/win64'
	packaging/windows i686 '$(BUILD)/win32'

lib32:
	built=$$(packaging/cross i686-unknown-linux-gnu rustc --lib -p ferrogl -- $(ELF_FLAGS)) && \
		CC='$(CC) -m32' packaging/lay-out "$$built/libferrogl.so" '$(BUILD)/lib32'

arm64: toolchain
	built=$$(packaging/cross $(ARM64) rustc --lib -p ferrogl -- $(ELF_FLAGS)) && \
		CC=aarch64-linux-gnu-gcc packaging/lay-out "$$built/libferrogl.so" '$(BUILD)/arm64'

check-arm64: lib arm64
	tests-c/scripts/arm64 '$(BUILD)' $(if $(QUICK),quick)

bench-arm64: arm64
	@$(NEED) python3 qemu-user
	bench/count-instructions '$(BUILD)' $(SCENES)

clean:
	rm -rf '$(BUILD)' '$(CARGO_TARGET_DIR)'
