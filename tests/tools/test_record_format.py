"""Records made from docs/tga-record.md alone, which every release has to read alike."""

import struct
import zlib
from pathlib import Path

import numpy as np

from image_files import TOP, noise, pnm, runs, tga
from program_test import ProgramTest, write

ATTACHMENT = 8
FOOTER = bytes(8) + b"TRUEVISION-XFILE.\0"


def deflate(data):
    stream = zlib.compressobj(wbits=-15, zdict=FOOTER)
    return stream.compress(data) + stream.flush()


def varints(*numbers):
    return b"".join(bytes([number]) if number < 128
                    else bytes([number % 128 + 128]) + varints(number >> 7) for number in numbers)


def record(original, surround, choices=b"", packets=b""):
    streams = [deflate(stream) for stream in (choices, packets) if stream]
    return (struct.pack("<BBI", 1, 2 * bool(choices) + 4 * bool(packets), zlib.crc32(original))
            + b"".join(struct.pack("<I", len(stream)) + stream for stream in streams)
            + deflate(surround))


def predict(rule, values, at, width, last):
    if rule & 64:
        return last
    p = values[at:at + 130]
    left = len(values) - at if rule & 32 else width - at % width
    most = 127 if rule & 1 else 128
    limit = min(left, most - (last + 1 if rule & 128 and at % width and last + 1 < most else 0))
    sight = min(left, limit + 2) if rule & 2 else limit
    equal = next((n for n in range(limit) if p[n] != p[0]), limit)
    if equal >= (3 if rule & 4 else 2):
        return 127 + equal

    def begins(n, count):
        return n + count <= sight and len(set(p[n:n + count])) == 1

    return next((n for n in range(1, limit) if begins(n, 3 if rule & 8 else 2)
                 or rule & 16 and n + 2 == sight and begins(n, 2)), limit) - 1


class Format(ProgramTest):
    def attached(self, pixels, attachment):
        """A Bellevue file of any pixels, with an attachment block added to its directory."""
        file = self.bellevue("encode", "-", "-", stdin=pnm(pixels))
        (size,) = struct.unpack("<I", file[-10:-6])
        content = b"tga-record\0" + varints(len(attachment)) + attachment
        directory = bytes([ATTACHMENT]) + varints(len(content)) + content + file[-10 - size:-10]
        directory += struct.pack("<I", len(directory))
        return file[:-10 - size] + directory + struct.pack("<I", zlib.crc32(directory)) + file[-2:]

    def assert_gives(self, original, pixels, *parts, **streams):
        file = self.attached(pixels, record(original, *parts, **streams))
        self.assertEqual(self.bellevue("decode", "--original", "-", "-", stdin=file), original)

    def test_rules_for_packets(self):
        pixels = runs(400, 60, 1)
        pixels[0, 0] = pixels[0, 1] ^ 1
        values = pixels.flatten().tolist()
        header = tga(pixels, 3, descriptor=TOP)[:18].replace(b"\3", b"\x0b", 1)
        for rule in (0, 1, 2, 4, 12, 14, 25, 26, 32, 34, 44, 64, 140, 175):
            original, at, last = header + bytes([0, values[0]]), 1, 0
            while at < len(values):
                last = predict(rule, values, at, 400, last)
                original += bytes([last, *values[at:at + (1 if last > 127 else last + 1)]])
                at += last % 128 + 1
            with self.subTest(rule):
                self.assert_gives(original + FOOTER, pixels, header + FOOTER,
                                  packets=varints(0, rule << 8))

    def test_choices(self):
        black = np.zeros((1, 5, 3))
        spare = tga(np.array([[[0, 0, 0, byte] for byte in (0, 9, 9, 9, 200)]]))
        self.assert_gives(spare, black, spare[:18], varints(1, 9, 2, 200))
        indexed = tga(np.array([[[8], [8], [9], [9], [8]]]), 1, palette=b"abc" + bytes(6),
                      palette_bits=24, palette_first=7)
        self.assert_gives(indexed, black, indexed[:27], varints(2, 9, 1, 8))

    def test_record_that_does_not_belong_costs_nothing(self):
        pixels = noise(5, 4, 1)
        original = tga(pixels, 3)
        sound = record(original, original[:18])
        for image, attachment, cause in [
                (pixels ^ 1, sound, "have been changed"), (pixels[1:], sound, "another image"),
                (pixels, sound[:-1], "damaged"), (pixels, sound + b"x", "damaged"),
                (pixels, b"\2" + sound[1:], "later release"), (pixels, b"\1", "cut short"),
                (pixels, record(original, original[:18], varints(99, 1)), "past the last pixel")]:
            file = self.attached(image, attachment)
            for command in ("decode --in-place a.tga", "decode --original a.tga b.tga",
                            "verify a.tga"):
                write("a.tga", file)
                self.assert_fails(cause, *command.split())
                self.assertEqual(Path("a.tga").read_bytes(), file)
            self.assert_pixels(self.decoded("a.tga"), image)
