NVIM = "$$(python3 scripts/neovim.py || echo false)"
RELEASE = python3 -B scripts/release/main.py

# The engine is for this machine, whatever your other projects are for.
unexport CARGO_BUILD_TARGET

.PHONY: build try test protocol fuzz bench engine dist publish published test-engine test-windows test-arm64 picture

build:
	cargo build --release --locked --target-dir target

try: build
	@if [ -t 0 ] && [ -t 1 ]; then $(NVIM) --clean -n -S scripts/try.lua; \
	else $(NVIM) --clean -n -l scripts/try.lua; fi

test:
	cargo test --locked

# Generates lua/whittle/actions.lua and lua/whittle/engine/protocol.lua from the Rust source.
protocol:
	WHITTLE_GENERATE=1 cargo test --locked --test shim protocol

# make fuzz PARSER=pattern TIME=300
# Naming the target keeps the coverage flags away from build scripts.
COVERAGE = -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
	$(addprefix -Cllvm-args=-sanitizer-coverage-,inline-8bit-counters pc-table trace-compares)
fuzz:
	mkdir -p "target/fuzz/$(PARSER)"
	WHITTLE_PARSER="$(PARSER)" RUSTFLAGS="$(COVERAGE) -Copt-level=2" cargo run --locked --example fuzz \
		--features libfuzzer-sys,libfuzzer-sys/link_libfuzzer --target "$$(rustc --print host-tuple)" --target-dir target/fuzz -- \
		-max_total_time=$(or $(TIME),300) -max_len=48 -len_control=0 -timeout=20 -rss_limit_mb=4096 \
		-artifact_prefix=target/fuzz/ "target/fuzz/$(PARSER)"

# make bench ROWS=100000 RUNS=3 ONLY=drop,count SPIDER=../nvim-spider TREE=../vim LOG=big.log FFI=no
bench: build
	@$(NVIM) --clean -n -l scripts/bench/main.lua "$(ROWS)" "$(RUNS)" "$(ONLY)" "$(SPIDER)" "$(TREE)" "$(LOG)" "$(FFI)"

# make publish REMOTE=origin TARGET=aarch64-unknown-linux-musl; see doc/publishing.md
engine dist publish published test-engine:
	@$(RELEASE) $@

test-windows:
	@TARGET=x86_64-pc-windows-gnu $(RELEASE) test-engine

test-arm64:
	@TARGET=aarch64-unknown-linux-musl $(RELEASE) test-engine

picture: build
	@python3 scripts/picture.py $(NVIM)
