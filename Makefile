# Each target installs the outside tools that it needs.
#
#   demo      the built-in scene through the Verilog, and a clip from the camera, into out/demo
#   test      every test that is not slow
#   lint      rustfmt and clippy, ruff and mypy, and ESLint
#   compat    the crates, the host and the camera against those of the RELEASED commit
#   dist      an archive of the program, its manual and its completions, into out
#   test-install  that and cargo install, each from an empty folder; the examples and FuseSoC
#   faults    a thousand faults on the camera's Verilog
#   fuzz      each family of parsers under libFuzzer, for SECONDS
#   bitstream the whole camera for the ECPIX-5, into hdrcam-build
#   test-boards   both boards at their pins, LiteDRAM's bandwidth, and the core's netlist
#   test-area the core's area budget
#   test-slow both area budgets, and the tests of the gateware's rarer shapes and loops
#   area      the resources of the core and the camera in each family, and of the ML605
#   timing    their clock rates on the ECP5, and that of four lanes, for three placements
#   full-rate the camera at 1280x1024 and four lanes at 3840x2160, clock by clock
#   bench     the time of a frame under Verilator and in the golden model
#   bench-sim the virtual camera's frame rate at 640x480
#   bench-stream  the host's loss, load and memory at a gigabit, beside Aravis's (Linux)
#   loop      the closed loop against known truth, beside the thesis and OpenCV
#   stills    hand-held stills against known truth, beside OpenCV, enfuse and pfstools
#   raws      the raw files in the folder RAWS, and our DNGs of them, against LibRaw
#   inspection    board inspection's speed, memory and accuracy, on simulated passes
#   bench-view    the viewer's frame rate, strokes and memory, in Chromium (Linux)
#   quality   PSNR-µ on the test sets in SHARED, which fails below its floors
#   accuracy  the model against float, and the debayer's scores

include tools.mk

SHARED ?= ../shared
DESIGNS ?= core "core --lanes 4 --width 4096 --height 2160" camera
SECONDS ?= 180
RELEASED ?= 348da06
HDRCAM := $(or $(CARGO_TARGET_DIR),target)/release/hdrcam

peers = "$(TOOLS_DIR)/bin/python" -B scripts/peers/$(1).py $(HDRCAM) "$(SHARED)" out/peers

.PHONY: demo test compat test-area lint dist test-install faults fuzz bitstream test-boards area timing full-rate bench bench-sim bench-stream bench-view loop stills raws inspection test-slow quality accuracy hdrcam

demo: hdrcam sim-tools
	$(HDRCAM) demo --out out/demo

hdrcam: rust-tools
	cargo build --release --locked

# The downloads go on beside the compiler, one at a time.
test: rust-tools
	@$(MAKE) --no-print-directory sim-tools test-tools browser-tools net-tools board-tools proof-tools & \
		cargo test --release --locked --workspace --no-run; built=$$?; wait $$! && exit $$built
	cargo test --release --locked --workspace

lint: lint-tools lint-js
	cd scripts/peers && "$(TOOLS_DIR)/bin/ruff" format --check && "$(TOOLS_DIR)/bin/ruff" check && "$(TOOLS_DIR)/bin/mypy" .
	cargo fmt --all --check
	cargo clippy --release --locked --workspace --all-targets -- -D warnings

.PHONY: lint-js
lint-js: eslint-tools
	NODE_PATH="$(NODE_MODULES)" "$(NODE_MODULES)/.bin/eslint" --config scripts/eslint.config.cjs --max-warnings 0 'host/**/*.js'

compat: rust-tools sim-tools semver-tools
	scripts/compat.sh $(RELEASED) "$(TOOLS_DIR)/bin/cargo-semver-checks"

dist: hdrcam
	@scripts/dist.sh $(HDRCAM) out

test-install: hdrcam sim-tools test-tools fusesoc-tools
	scripts/try_install.sh "$$(scripts/dist.sh $(HDRCAM) out)" "$(TOOLS_DIR)/bin/fusesoc"

faults: rust-tools sim-tools
	cargo test --release --locked --workspace --test rtl -- --ignored --nocapture a_thousand_faults

# The parsers have no unsafe code for a sanitiser to watch, so stable Rust will do.
fuzz: fuzz-tools
	cargo run --release --locked --example corpus out/corpus
	for target in $$(ls out/corpus); do \
		cargo fuzz run --codegen-units 16 --sanitizer none --features libfuzzer $$target out/corpus/$$target -- \
			-max_total_time=$(SECONDS) -max_len=8192 -timeout=20 -rss_limit_mb=6000 || exit; done

bitstream: hdrcam board-tools
	$(HDRCAM) build ecpix5 $(FLAGS)

test-boards: rust-tools sim-tools board-tools
	cargo test --release --locked --workspace -- --ignored --nocapture boards

test-area: rust-tools synth-tools
	cargo test --release --locked --workspace --test end_to_end -- --ignored default_core_keeps_its_area

test-slow: rust-tools sim-tools synth-tools test-tools
	cargo test --release --locked --workspace -- --ignored --skip boards --skip full_rate --skip a_thousand --skip released::

area: hdrcam synth-tools
	for design in $(DESIGNS); do for family in xc6v xc7 ecp5; do \
		$(HDRCAM) build $$design --family $$family --out out/build || exit; done; done
	for memory in dram on-chip; do $(HDRCAM) build ml605 --memory $$memory --out out/build || exit; done

timing: hdrcam synth-tools
	for design in $(DESIGNS); do for seed in 1 2 3; do \
		$(HDRCAM) build $$design --route --seed $$seed --out out/build || exit; done; done

full-rate: rust-tools sim-tools
	cargo test --release --locked --workspace --test rtl -- --ignored --nocapture full_rate

bench: rust-tools sim-tools
	cargo bench --locked --workspace --bench frame
	cargo bench --locked --workspace --bench video

bench-sim: rust-tools sim-tools
	cargo bench --locked --workspace --bench virtual_camera
	cargo bench --locked --workspace --bench subject

# In a network namespace of its own, since Aravis broadcasts.
bench-stream: rust-tools net-tools
	cargo bench --locked --workspace --bench stream --no-run
	unshare -rn sh -c 'ip link set lo up && cargo bench --frozen --workspace --bench stream'

bench-view: rust-tools browser-tools
	cargo bench --locked --workspace --bench view

loop: hdrcam sim-tools test-tools peer-tools
	@mkdir -p out
	cargo test --release --locked --workspace --test end_to_end --test rtl -- \
		--include-ignored --nocapture --test-threads 1 closed_loop camera::loops > out/loop.log
	cargo bench --locked --workspace --bench pilot >> out/loop.log
	@printf '| | hdrcam | The thesis |\n|---|---|---|\n'; grep '^|' out/loop.log; echo
	@$(call peers,loop)

stills: hdrcam peer-tools
	cargo test --release --locked --workspace --test algorithms -- --nocapture each_method
	@$(call peers,stills)

raws: hdrcam score-tools
	@"$(TOOLS_DIR)/bin/python" -B scripts/peers/raws.py $(HDRCAM) "$(RAWS)"

inspection: rust-tools
	cargo bench --locked --workspace --bench inspection

quality: hdrcam sim-tools score-tools
	scripts/quality.sh $(HDRCAM) "$(TOOLS_DIR)/bin/python" "$(SHARED)" out/quality

accuracy: rust-tools sim-tools
	cargo test --release --locked --workspace --test end_to_end -- --nocapture accuracy kodak
