"""encode, decode and info."""

import ctypes
import os
import subprocess
import sys
import threading
import zlib
from pathlib import Path
from unittest import mock

import numpy as np

import bellevue
from arrays import Case, ramp
from bellevue import Attribute, Metadata, _library, decode, encode

TESTS = Path(__file__).resolve().parents[1]


class Samples(Case):
    def test_every_bit_of_every_type_is_kept(self):
        random = np.random.default_rng(1)
        for dtype in map(np.dtype, ("u1", "u2", "u4", "f2", "f4")):
            for shape in ((9, 7), (9, 7, 2), (9, 7, 3), (9, 7, 4), (9, 7, 11)):
                data = random.bytes(int(np.prod(shape)) * dtype.itemsize)
                pixels = np.frombuffer(data, dtype).reshape(shape)
                self.assert_bits(decode(encode(pixels)), pixels)

    def test_any_layout_in_memory_is_taken(self):
        pixels = ramp(3, np.uint16)
        for view in (pixels[::-1], pixels[:, ::2, ::-1], np.asfortranarray(pixels),
                     pixels.astype(">u2")):
            np.testing.assert_array_equal(decode(bytearray(encode(view))), view)

    def test_mixed_types_are_fields(self):
        pixels = np.zeros((40, 56), np.dtype([("R", "f2"), ("Z", "f4"), ("id", "u4")], align=True))
        for name in pixels.dtype.names:
            pixels[name] = ramp(1, pixels.dtype[name])
        file = encode(pixels)
        for name in pixels.dtype.names:
            self.assert_bits(decode(file)[name], pixels[name])
            self.assert_bits(decode(file, channels=name), pixels[name])
        self.assertEqual([channel.role for channel in bellevue.info(file).channels],
                         ["color", "data", "data"])
        self.assert_bits(decode(file, channels=["Z", 0], dtype="f4"),
                         np.dstack([pixels["Z"], pixels["R"]]))

    def test_the_conformance_files_give_their_hashes(self):
        for line in (TESTS / "conformance/manifest.txt").read_text().splitlines():
            name, *_, whole, _, quarter, _, _, _ = line.split()
            path = TESTS / "conformance/files" / name
            # IDs are picked, which tests/conformance checks, where the manifest has their means.
            ids = any(channel.dtype == "u4" for channel in bellevue.info(path).channels)
            for scale, expected in ((1, whole),) if ids else ((1, whole), (4, quarter)):
                data = bellevue.imread(path, scale=scale).tobytes()
                self.assertEqual(f"{zlib.crc32(data):08x}{zlib.adler32(data):08x}", expected, name)


class Keywords(Case):
    def test_options(self):
        file = encode(ramp(), quality=60, tune="psnr", independent_channels=True)
        options = bellevue.info(file).options
        self.assertEqual([options[name] for name in ("quality", "tune", "independent_channels")],
                         [60, 1, 1])
        self.assertEqual(encode(ramp(), **options), file)
        error = decode(encode(ramp(), max_error=3)).astype(int) - ramp()
        self.assertIn(np.abs(error).max(), (1, 2, 3))

    def test_only_colour_and_named_channels_are_lossy(self):
        pixels = np.random.default_rng(1).random((40, 56, 3)).astype("f2")
        file = encode(pixels, channels=["Y", "Z", "mist"], lossy_channels="mist", quality=50)
        self.assertEqual((decode(file) != pixels).any((0, 1)).tolist(), [True, False, True])

    def test_views(self):
        file = encode(ramp(4))
        self.assert_bits(decode(file, region=(5, 3, 20, 10)), ramp(4)[3:13, 5:25])
        self.assertEqual(decode(file, scale=8).shape, (5, 7, 4))
        sprite = np.array([[[255, 0, 0, 255], [0, 255, 0, 0]]], np.uint8)
        self.assertEqual(decode(encode(sprite), scale=2, weigh_by_alpha=True)[0, 0, :3].tolist(),
                         [255, 0, 0])

    def test_metadata_comes_back_and_can_be_passed_on(self):
        given = Metadata(
            icc=b"\0profile", exif=b"II*\0", xmp=b"<x/>", color_space="ACEScg", orientation=6,
            texts=[("Title", "\u65e5\u672c"), ("Title", "caf\udce9")],
            attachments={"mine": b"\0\1"},
            attributes={"samples": 64, "big": 1 << 40, "tenth": 0.1, "views": ["left", ""],
                        "fps": Attribute([24000, 1001], aggregate=2, semantics=7),
                        "blob": Attribute(b"\0x", type_name="preview")})
        first = bellevue.info(encode(ramp(4), metadata=given, premultiplied=True))
        self.assertTrue(first.premultiplied)
        self.assertEqual((first.attachments["mine"], first.metadata.attachments), (b"\0\1", {}))
        read = bellevue.info(encode(ramp(), metadata=first.metadata)).metadata
        for name in ("icc", "exif", "xmp", "color_space", "orientation", "texts"):
            self.assertEqual(getattr(read, name), getattr(given, name))
        values = {name: each.value for name, each in read.attributes.items()}
        self.assert_bits(values.pop("fps"), np.array([24000, 1001], np.int32))
        self.assertEqual(values, {"samples": 64, "big": 1 << 40, "tenth": 0.1,
                                  "views": ["left", ""], "blob": b"\0x"})
        self.assertEqual(read.attributes["fps"].semantics, 7)


class Errors(Case):
    def test_bad_arguments_are_named(self):
        file = encode(ramp())
        for cause, work in {
                "not float64": lambda: encode(ramp(3, float)),
                "shape is": lambda: encode(np.zeros(4, "u1")),
                "no option qualty": lambda: encode(ramp(), qualty=80),
                "quality must be": lambda: encode(ramp(), quality=80.5),
                "2 names": lambda: encode(ramp(), channels=["a", "b"]),
                "NUL": lambda: encode(ramp(), metadata=Metadata(texts={"a": "b\0c"})),
                "aggregate of 1": lambda: encode(ramp(), metadata=Metadata(
                    attributes={"m": np.eye(4)})),
                "has R, G, B": lambda: decode(file, channels=["Z"]),
                "cannot be 4294967297": lambda: decode(file, scale=(1 << 32) + 1),
                "limit": lambda: decode(file, max_pixels=100)}.items():
            with self.subTest(cause), self.assertRaisesRegex((bellevue.Error, TypeError), cause):
                work()

    def test_bad_files_have_a_status(self):
        file = encode(ramp())
        flipped = file[:80] + bytes([file[80] ^ 1]) + file[81:]
        for data, status in ((b"P6 1 1 255 abc" * 9, "not bellevue"), (file[:-9], "truncated"),
                             (flipped, "damaged")):
            with self.assertRaises(bellevue.Error) as caught:
                decode(data)
            self.assertEqual(caught.exception.status, status)

    def test_a_piece_that_a_callback_loses_is_an_error(self):
        for lost in range(3):
            calls = iter(range(1000))
            real = ctypes.string_at
            with mock.patch("ctypes.string_at",
                            lambda *piece: b"" if next(calls) == lost else real(*piece)):
                self.assertRaises(bellevue.Error, encode, ramp(height=600, width=600))
        with mock.patch("ctypes.string_at", side_effect=KeyboardInterrupt):
            self.assertRaises(KeyboardInterrupt, encode, ramp())


class Binding(Case):
    def test_the_structs_have_the_sizes_of_the_header(self):
        names = ("Image", "Frame", "View", "Metadata", "Settings", "Context", "Channel",
                 "Attribute", "Look", "Picture")
        source = "#include <bellevue/attributes.h>\n#include <bellevue/show.h>\n" + "".join(
            f'_Static_assert(sizeof(bellevue_{name.lower()}) == '
            f'{ctypes.sizeof(getattr(_library, name))}, "{name}");\n' for name in names)
        run = subprocess.run([os.environ.get("CC", "cc"), "-fsyntax-only", "-xc", "-",
                              f"-I{TESTS.parent}/codec/include"], input=source.encode())
        self.assertEqual(run.returncode, 0)

    def test_other_threads_run_while_the_codec_makes_pixels(self):
        file = encode(np.random.default_rng(1).integers(0, 16, (2000, 2000, 3), "u1"))
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)  # The lock now changes hands only when it is given up.
        call = bellevue._library.call
        inside = []
        seen = threading.Event()

        def watched(name, *arguments):
            inside.append(name)
            call(name, *arguments)
            inside.pop()

        def work():
            for _ in range(200):
                if not seen.is_set():
                    decode(file, threads=1)

        with mock.patch.object(bellevue._library, "call", watched):
            worker = threading.Thread(target=work)
            worker.start()
            while worker.is_alive():
                if inside == ["decoder_read_rows"]:
                    seen.set()
                worker.join(0.001)
        self.assertTrue(seen.is_set())
