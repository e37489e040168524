NVIM = "$$(python3 scripts/neovim.py || echo false)"

.PHONY: build try test bench dist picture

build:
	cargo build --release --locked --target-dir target

try: build
	@if [ -t 0 ] && [ -t 1 ]; then $(NVIM) --clean -n -S scripts/try.lua; \
	else $(NVIM) --clean -n -l scripts/try.lua; fi

test:
	cargo test --locked

# make bench ROWS=100000 RUNS=3 ONLY=drop,count
bench: build
	@$(NVIM) --clean -n -l scripts/bench.lua "$(ROWS)" "$(RUNS)" "$(ONLY)"

dist: build
	@python3 scripts/dist.py

picture: build
	@python3 scripts/picture.py $(NVIM)
