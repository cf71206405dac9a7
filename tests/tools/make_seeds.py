"""Writes the first inputs of the readers' fuzzers under the given folder."""

import sys
import zlib
from pathlib import Path

from image_files import ORIGINS, chunk, noise, png, pnm, tga, with_extension


def tga_seeds():
    for rle in (False, True):
        for origin, (kind, size) in zip(ORIGINS * 2, [(2, 2), (2, 3), (2, 4), (3, 1), (3, 2)]):
            yield tga(noise(5, 3, size), kind, descriptor=origin | 8, rle=rle)
        for bits in (15, 16, 24, 32):
            yield tga(noise(5, 3, 1, top=3) + 2, 1, rle=rle, palette=bytes(range(48)),
                      palette_bits=bits, palette_first=2)
    for alpha in (3, 4):
        yield with_extension(tga(noise(2, 2, alpha - 1), image_id=b"caf\xe9"), b"author",
                             [b"one", b"two"], alpha, (4, 3), developer=b"private")


def record_seeds():
    """A TGA's last bytes are also tried as a record, so some end in a header and a palette."""
    for seed in tga_seeds():
        yield from (seed, seed + seed[:66] + bytes([67]), seed + b"\1\6" + bytes(20) + b"\x17")


def pnm_seeds():
    for maxval in (1, 255, 1023, 65535):
        for channels in (1, 2, 3, 4):
            yield pnm(noise(4, 3, channels, maxval), maxval, newline="\r\n"[maxval == 255:])
        yield pnm(noise(4, 3, 3, maxval), maxval, plain=True)
    yield from (b"P1 3 2 010\n101", b"P4\n9 1\n\xaa\x80", b"\xef\xbb\xbfP2 1 1 7 3\nP2")


def png_seeds():
    packed = zlib.compress(b"some text " * 9)
    for name, data in [(b"iCCP", b"name\0\0" + packed), (b"zTXt", b"Title\0\0" + packed),
                       (b"iTXt", b"XML:com.adobe.xmp\0\1\0en\0key\0" + packed),
                       (b"tEXt", b"Gamma\0002.2"), (b"tEXt", b"Author\0caf\xe9"), (b"sRGB", b"\0"),
                       (b"gAMA", b"\0\0\xb1\x8f"), (b"cHRM", bytes(range(32))),
                       (b"cICP", b"\1\1\0\1"),
                       (b"pHYs", b"\0\0\0\2\0\0\0\3\1"), (b"tRNS", b"\0\1"),
                       (b"eXIf", b"MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\6" + bytes(6))]:
        yield png(noise(2, 2, 1), before=chunk(name, data))
    for channels in (1, 2, 3, 4):
        yield png(noise(9, 9, channels), 8 << channels % 2, interlaced=True)


def attribute_seeds():
    for name, kind, size in [("chromaticities", "chromaticities", 32), ("a", "floatvector", 8),
                             ("pixelAspectRatio", "float", 4), ("comments", "string", 3),
                             ("b", "stringvector", 5), ("timeCode", "timecode", 8)]:
        yield f"{name}\0{kind}\0\0\1".encode() + bytes([0] * 5 + [size, 1] + [0] * (size - 1))
    yield b"fps\0\0\7\2\7\0\0\0\0\x08" + bytes(8)


for fuzzer, seeds in [("tga", tga_seeds()), ("pnm", pnm_seeds()), ("png", png_seeds()),
                      ("tga_record", record_seeds()), ("exr_attributes", attribute_seeds())]:
    folder = Path(sys.argv[1], f"fuzz_{fuzzer}")
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / str(number)).write_bytes(seed)
