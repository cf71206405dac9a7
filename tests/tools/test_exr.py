"""OpenEXR files go to Bellevue and back with every bit, type, name, window and attribute."""

import os
import resource
import shutil
import struct
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np

from exr_files import attributes_of, channels_of, constant, exr, floats, integers, layer, ramp
from image_files import bgr, noise, tga
from program_test import (BELLEVUE, SHARED, ProgramTest, files_under, needs_openexr,
                          needs_shared_data, write)

needs_oiiotool = unittest.skipUnless(shutil.which("oiiotool"), "needs oiiotool")
# Those of OpenEXR 3.4, where the command line is built with it.
PROGRAMS = os.environ.get("BELLEVUE_OPENEXR_PROGRAMS")

ATTRIBUTES = {
    "displayWindow": ("box2i", integers(-7, -9, 100, 50)),
    "pixelAspectRatio": ("float", floats(4 / 3)),
    "chromaticities": ("chromaticities", floats(*np.arange(1, 9) / 11)),
    "original": ("chromaticities", floats(*range(8))), "eight": ("floatvector", floats(*range(8))),
    "comments": ("string", "Grüße".encode()), "Description": ("string", b"another"),
    "owner": ("string", b""), "latin": ("string", b"\xe9"), "nul": ("string", b"a\0b"),
    "Gamma": ("string", b"2.2"), "oiio:Origin": ("string", b"1 2"),
    "expTime": ("float", floats(0.25)), "ExposureTime": ("float", floats(0.5)),
    "focus": ("float", floats(np.inf)), "Orientation": ("int", integers(6)),
    "timeCode": ("timecode", integers(0x01020304, -1)),
    "keyCode": ("keycode", integers(1, 2, 3, 4, 5, 4, 64)),
    "framesPerSecond": ("rational", integers(24000, 1001)), "huge": ("rational", integers(1, -1)),
    "multiView": ("stringvector", integers(4) + b"left" + integers(0)),
    "one": ("stringvector", integers(1) + b"a"), "none": ("stringvector", b""),
    "single": ("floatvector", floats(1)), "preview": ("preview", integers(1, 1) + b"rgba"),
    "envmap": ("envmap", b"\0"), "studio": ("secret", b"\1\2\3"),
    "box2f": ("box2f", floats(1, 2, 3, 4)), "box2i": ("box2i", integers(1, 2, 3, 4)),
    "double": ("double", struct.pack("<d", 0.1)),
    **{shape + base: (shape + base, struct.pack(f"<{count}{base}", *range(count)))
       for shape, count, bases in [("v2", 2, "ifd"), ("v3", 3, "ifd"), ("m33", 9, "fd"),
                                   ("m44", 16, "fd")] for base in bases}}


def oiiotool(*arguments):
    return subprocess.run(["oiiotool", *map(str, arguments)], check=True, capture_output=True,
                          text=True).stdout


def recompress(source, compression, target):
    subprocess.run([Path(PROGRAMS, "exrmetrics"), "--convert", "-z", compression, source, "-o",
                    target], check=True, capture_output=True)
    return Path(target).read_bytes()


def seen(path):
    """All that OpenImageIO says of a file, and the hash of its samples."""
    return sorted(oiiotool("--info", "-v", "--hash", path).replace(str(path), "", 2).split())


@needs_openexr
class RoundTrip(ProgramTest):
    def assert_comes_back(self, file):
        self.encode(file, "--strict")
        self.bellevue("decode", "image.btga", "back.exr", "--strict")
        self.assertEqual(attributes_of("back.exr"), attributes_of("input"))
        self.assertEqual(Path("back.exr").read_bytes(), file)

    def test_every_bit_of_every_type(self):
        bits = np.random.default_rng(1).integers(0, 2**32, (256, 256), "<u4")
        bits[0, :4] = 0x7F800001, 0xFFC00123, 0x80000000, 1
        halves = np.arange(2**16, dtype="<u2").reshape(256, 256).view("<f2")
        self.assert_comes_back(exr({"R": halves, "Z": bits.view("<f4"), "id": bits}, linear=["R"]))

    def test_every_attribute_and_window(self):
        file = exr(layer("RGB"), ATTRIBUTES, origin=(-3, 5))
        self.assert_comes_back(file)
        self.bellevue("encode", "image.btga", "again.btga", "--effort", "1")
        self.assertEqual(self.bellevue("decode", "again.btga", "-", "--format", "exr"), file)
        self.assertEqual(self.bellevue("encode", "-", "-", stdin=file),
                         Path("image.btga").read_bytes())

    def test_attributes_have_openimageio_s_names_and_types(self):
        self.encode(exr(layer("RGB"), ATTRIBUTES, origin=(-3, 5)))
        info = self.info("image.btga")
        typed = {each["name"]: (each["type"], each["values"]) for each in info["attributes"]}
        self.assertEqual(typed["framesPerSecond"], ("int32x2 rational", [24000, 1001]))
        self.assertEqual(typed["huge"], ("opaque rational", []))
        self.assertEqual(typed["smpte:TimeCode"], ("uint32[2] timecode", [0x01020304, 2**32 - 1]))
        self.assertEqual(typed["multiView"], ("string[2]", ["left", ""]))
        self.assertEqual((typed["focus"], typed["double"]), (("float", ["inf"]), ("double", [0.1])))
        self.assertEqual(self.texts("image.btga")["Description"], "Grüße")
        self.assertEqual((info["data_window"], info["display_window"], info["orientation"]),
                         ([-3, 5, 40, 30], [-7, -9, 108, 60], 6))
        self.assertEqual(self.info("input")["attributes"], info["attributes"])
        self.assertRegex(self.bellevue("info", "image.btga").decode(),
                         r"(?s)40x30, 3 channels.*R: +half colour.*24000, 1001")

    def test_a_layer_s_channels_lie_side_by_side(self):
        self.encode(exr({**layer("RGBAZ"), **layer("XYZ", "N."), **layer("rgba", "spec.")}))
        info = self.info("image.btga")
        self.assertEqual(" ".join(channel["name"] for channel in info["channel_list"]),
                         "R G B A Z N.X N.Y N.Z spec.r spec.g spec.b spec.a")
        self.assertTrue(info["premultiplied"])

    def test_the_most_channels(self):
        many = {f"c{number}": ramp(2, 2, seed=number) for number in range(1024)}
        self.assert_comes_back(exr(many))
        self.assert_refuses(exr({**many, "more": ramp(2, 2)}), "1024 channels")

    def test_strip_keeps_the_windows(self):
        self.encode(exr(layer("RGB"), ATTRIBUTES, origin=(-3, 5)), "--strip")
        info = self.info("image.btga")
        self.assertEqual((info["attributes"], info["data_window"], info["color_space"]),
                         ([], [-3, 5, 40, 30], "Linear"))

    def test_folders(self):
        file = write("in/shot/a.exr", exr(layer("RGBZ"))).read_bytes()
        write("in/b.tga", tga(bgr(noise(4, 4, 3))))
        self.bellevue("encode", "in", "packed")
        self.bellevue("verify", "packed")
        self.bellevue("decode", "packed", "out")
        self.assertEqual(files_under("out"), ["b.tga", "shot/a.exr"])
        self.assertEqual(Path("out/shot/a.exr").read_bytes(), file)

    @needs_oiiotool
    def test_tiles_and_compressions(self):
        write("plain.exr", exr({**layer("RGB", width=150, height=300),
                                "Z": ramp(150, 300, kind="<f4")}, origin=(3, -20)))
        for options in ("--compression piz --tile 64 48", "--compression zip", "--compression rle"):
            oiiotool("plain.exr", *options.split(), "-o", "a.exr")
            self.bellevue("encode", "a.exr", "a.btga", "--threads", "2")
            self.bellevue("decode", "a.btga", "b.exr", "--threads", "2", "--strict")
            self.assertEqual(seen("b.exr"), seen("a.exr"))

    @unittest.skipUnless(PROGRAMS, "needs OpenEXR 3.4")
    def test_htj2k_comes_back_with_every_bit(self):
        halves = np.arange(2**16, dtype="<u2").reshape(512, 128).view("<f2")
        channels = {**layer("RGB", width=128, height=512), "all": halves,
                    "Z": ramp(128, 512, kind="<f4"), "id": ramp(128, 512, 4e9, "<u4")}
        write("plain.exr", exr(channels))
        for compression, number in (("htj2k256", b"\x0a"), ("htj2k32", b"\x0b")):
            file = recompress("plain.exr", compression, "a.exr")
            self.encode(file, "--strict", "--threads", "2")
            self.bellevue("decode", "image.btga", "b.exr", "--strict", "--threads", "2")
            self.assertEqual(attributes_of("b.exr")["compression"], ("compression", number))
            recompress("b.exr", "none", "c.exr")
            self.assertEqual({name: row.tobytes() for name, row in channels_of("c.exr").items()},
                             {name: row.tobytes() for name, row in channels.items()})
            self.assert_refuses(file[:-1], "truncated")

    @needs_oiiotool
    def test_a_lossy_compression_is_not_applied_again(self):
        oiiotool(write("plain.exr", exr(layer("RGB"))), "--compression", "dwab:200", "-o", "a.exr")
        self.bellevue("encode", "a.exr", "a.btga")
        self.bellevue("decode", "a.btga", "b.exr")
        self.assertTrue(self.compare("a.exr", "b.exr")["identical"])
        self.assertIn('"zip"', seen("b.exr"))

    @needs_oiiotool
    @needs_shared_data
    def test_public_files(self):
        for name in ("images/hdr/Beachball", "images/hdr/cycles-tex", "images/hdr-cases/t07",
                     "reports/meta"):
            self.bellevue("encode", SHARED / f"{name}.exr", "a.btga", "--strict")
            self.bellevue("decode", "a.btga", "b.exr", "--strict")
            self.assertEqual(seen("b.exr"), seen(SHARED / f"{name}.exr"))


@needs_openexr
class Refusals(ProgramTest):
    def test_kinds_that_are_not_supported_are_named(self):
        for options, kind in [({"flags": 0x800}, "deep"), ({"flags": 0x1000}, "multi-part"),
                              ({"sampling": 2}, "subsampled")]:
            self.assert_refuses(exr(layer("Y"), **options), f"{kind} OpenEXR file")

    @needs_oiiotool
    def test_levels_are_a_warning(self):
        oiiotool(write("plain.exr", exr(layer("RGB", width=64, height=64))), "-otex", "levels.exr")
        self.bellevue("encode", "levels.exr", "a.btga", "--quiet")
        self.assertRegex(self.messages, "warning: .*MIP")
        self.assert_fails("--strict.*MIP", "encode", "levels.exr", "b.btga", "--strict")
        self.bellevue("decode", "a.btga", "back.exr")
        self.assertTrue(self.compare("plain.exr", "back.exr")["identical"])

    @needs_oiiotool
    def test_a_truncated_file_of_any_kind(self):
        write("plain.exr", exr(layer("RGB", width=100, height=150)))
        for storage in ("none", "zip", "piz", "dwaa", "none --tile 32 32", "zip --tile 32 32"):
            oiiotool("plain.exr", "--compression", *storage.split(), "-o", "a.exr")
            file = Path("a.exr").read_bytes()
            for size, threads in ((len(file) - 1, 1), (len(file) - 1, 2), (len(file) // 2, 1),
                                  (len(file) // 2, 2), (700, 1)):
                with self.subTest(storage, size=size, threads=threads):
                    self.assert_refuses(file[:size], "truncated|OpenEXR cannot read",
                                        "--threads", threads)

    def test_a_file_that_its_writer_never_finished(self):
        file, rows = exr(layer("Y")), 30 * (8 + 40 * 2)
        without_offsets = file[:-rows - 30 * 8] + bytes(30 * 8) + file[-rows:]
        for missing in (1, rows // 2, rows):
            self.assert_refuses(without_offsets[:-missing], "truncated|OpenEXR cannot read")

    def test_damage_and_limits(self):
        file = exr(layer("RGB"), {"note": ("string", bytes(2000))})
        for size in (6, 20, 300, 2400, len(file) - 1):
            self.assert_refuses(file[:size], "truncated|OpenEXR cannot read")
        self.assert_refuses(file.replace(integers(2000), integers(2**31 - 1)), "truncated")
        self.assert_refuses(file, "--max-metadata", "--max-metadata", "1k")
        self.assert_refuses(file, "--max-pixels", "--max-pixels", "100")
        self.assert_refuses(exr(layer("Y"), {"dataWindow": ("box2i", integers(0, 0, 9, 10**9))}),
                            "past the limit")

    def test_a_compression_that_this_openexr_lacks_is_a_note(self):
        script = ("import bellevue as b, numpy; b.imwrite('a.btga', numpy.ones((4, 4, 3), 'f2'), "
                  "metadata=b.Metadata(attributes={'compression': b.Attribute(bytes([99]), "
                  "type_name='compression')}))")
        self.bellevue("-B", "-c", script, program=sys.executable)
        self.bellevue("decode", "a.btga", "a.exr")
        self.assertRegex(self.messages, "note: .*compression later than OpenEXR 3.*ZIP")
        self.assertEqual(attributes_of("a.exr")["compression"][1], b"\3")

    def test_a_write_that_fails(self):
        self.encode(exr(layer("RGB", width=400, height=300)))
        self.assert_fails("No space left", "decode", "image.btga", "/dev/full", "--format", "exr")
        self.assert_fails("cannot write a.exr", "decode", "image.btga", "a.exr", preexec_fn=lambda:
                          resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)))

    def test_a_program_without_its_module(self):
        program = Path(shutil.copy(BELLEVUE, ".")).resolve()
        self.assert_fails("bellevue-exr", "encode", write("a.exr", exr(constant(Y=1))), "a.btga",
                          program=program)
        self.bellevue("encode", write("a.tga", tga(bgr(noise(4, 4, 3)))), "a.btga", program=program)


@needs_openexr
class Lossy(ProgramTest):
    channels = {**layer("RGBAZ"), **layer("XYZ", "Normal."), "id": ramp(top=999, kind="<u4")}

    def changed(self, *options):
        self.encode(exr(self.channels), "--quality", "60", *options)
        self.bellevue("decode", "image.btga", "back.exr")
        return {name for name, samples in channels_of("back.exr").items()
                if not np.array_equal(samples, self.channels[name])}

    def test_only_colour_and_the_channels_that_are_named(self):
        self.assertEqual(self.changed(), set("RGB"))
        self.assertEqual(self.changed("--lossy-channels", "Z,Normal"),
                         {*"RGBZ", "Normal.X", "Normal.Y", "Normal.Z"})

    def test_what_cannot_be_done_is_said(self):
        file = exr(self.channels)
        for options, cause in [("--quality 60 --lossy-channels z", 'no channel or layer named "z"'),
                               ("--quality 60 --lossy-channels id", "uint32"),
                               ("--format-version 1", "--format-version 1 does not take"),
                               ("-l 1", "classic profile does not take")]:
            self.assert_refuses(file, cause, *options.split())
        self.assert_fails("needs a --quality", "encode", "input", "a.btga", "--lossy-channels", "Z",
                          status=2)
