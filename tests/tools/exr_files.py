"""Writes and reads uncompressed OpenEXR files, so that a test can say what every byte is."""

import struct
from pathlib import Path

import numpy as np

TYPES = ["<u4", "<f2", "<f4"]


def ramp(width=40, height=30, top=8.0, kind="<f2", seed=0):
    grain = np.random.default_rng(seed).random((height, width))
    return (np.linspace(0, top, width) * (0.9 + 0.1 * grain)).astype(kind)


def layer(names, prefix="", **options):
    return {prefix + name: ramp(seed=seed, **options) for seed, name in enumerate(names)}


def constant(**values):
    return {name: np.full((4, 4), value, "<f2") for name, value in values.items()}


def floats(*values):
    return struct.pack(f"<{len(values)}f", *values)


def integers(*values):
    return struct.pack(f"<{len(values)}i", *values)


def exr(channels, attributes=None, origin=(0, 0), flags=0, sampling=1, linear=()):
    """Takes arrays by channel name, and (type, bytes) by attribute name."""
    names = sorted(channels)
    height, width = channels[names[0]].shape
    window = integers(*origin, origin[0] + width - 1, origin[1] + height - 1)
    listed = b"".join(name.encode() + b"\0" + integers(TYPES.index(channels[name].dtype.str),
                                                       name in linear, sampling, sampling)
                      for name in names)
    every = {"channels": ("chlist", listed + b"\0"), "compression": ("compression", b"\0"),
             "dataWindow": ("box2i", window), "displayWindow": ("box2i", window),
             "lineOrder": ("lineOrder", b"\0"), "pixelAspectRatio": ("float", floats(1)),
             "screenWindowCenter": ("v2f", floats(0, 0)),
             "screenWindowWidth": ("float", floats(1)), **(attributes or {})}
    header = b"v/1\1" + integers(2 | flags) + b"".join(
        f"{name}\0{kind}\0".encode() + integers(len(value)) + value
        for name, (kind, value) in sorted(every.items())) + b"\0"
    rows = [b"".join(channels[name][y].tobytes() for name in names) for y in range(height)]
    start = len(header) + 8 * height
    return (header + b"".join(struct.pack("<Q", start + y * (8 + len(rows[0])))
                              for y in range(height))
            + b"".join(integers(origin[1] + y, len(row)) + row for y, row in enumerate(rows)))


def attributes_of(path):
    rest, found = Path(path).read_bytes()[8:], {}
    while rest[0]:
        name, kind, rest = rest.split(b"\0", 2)
        size = int.from_bytes(rest[:4], "little")
        found[name.decode()], rest = (kind.decode(), rest[4:4 + size]), rest[4 + size:]
    return found


def channels_of(path):
    found = attributes_of(path)
    assert found["compression"][1] == b"\0"
    left, top, right, bottom = struct.unpack("<4i", found["dataWindow"][1])
    rest, fields = found["channels"][1], [("", "V8")]
    while rest[0]:
        name, rest = rest.split(b"\0", 1)
        fields.append((name.decode(), TYPES[rest[0]], (right - left + 1,)))
        rest = rest[16:]
    row = np.dtype(fields)
    rows = np.frombuffer(Path(path).read_bytes()[-row.itemsize * (bottom - top + 1):], row)
    return {name: rows[name] for name in row.names[1:]}
