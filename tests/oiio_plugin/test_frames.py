"""Half, float and named channels, and typed attributes."""

from pathlib import Path

import numpy as np
import OpenImageIO as oiio

import core
from common import picture
from module import Case, spec_for

STRAIGHT = {"oiio:UnassociatedAlpha": 1}
MIXED = {"R": "half", "G": "half", "B": "half", "A": "half", "Z": "float", "id": "uint",
         "Normal.X": "half", "Normal.Y": "half", "matte": "uint8"}
DTYPES = {"half": np.float16, "float": np.float32, "uint": np.uint32, "uint8": np.uint8}


def light(channels, dtype=np.float16, **size):
    return (picture(channels, np.uint16, **size) / 4096 - 0.5).astype(dtype)


def named(pixels, names, attributes=None):
    spec = spec_for(pixels, attributes)
    spec.channelnames = names
    spec.alpha_channel = names.index("A") if "A" in names else -1
    return spec


def write_mixed(path, types=MIXED, **size):
    """Returns each channel's samples."""
    values = picture(len(types), np.uint16, **size) / 65535
    spec = named(values.astype(np.float32), list(types))
    spec.channelformats = tuple(map(oiio.TypeDesc, types.values()))
    output = oiio.ImageOutput.create(path)
    assert output.open(path, spec) and output.write_image(values) and output.close()
    return channels_of(path)


def channels_of(path):
    reader = oiio.ImageInput.open(path)
    spec = reader.spec()
    return {name: reader.read_image(0, 0, c, c + 1, spec.channelformat(c))
            for c, name in enumerate(spec.channelnames)}


def attributes_of(path):
    """Without those that oiiotool and iconvert set by themselves."""
    unless = ("Software", "Exif:ImageHistory", "Orientation")
    return {each.name: (str(each.type), repr(each.value))
            for each in oiio.ImageInput.open(path).spec().extra_attribs if each.name not in unless}


class FrameCase(Case):
    maxDiff = None

    def assert_bits(self, actual, expected):
        self.assertEqual((actual.dtype, actual.shape), (expected.dtype, expected.shape))
        self.assertTrue(actual.tobytes() == expected.tobytes(), "the samples differ")

    def assert_same_channels(self, actual, expected):
        self.assertEqual(list(actual), list(expected))
        for name in expected:
            self.assert_bits(actual[name], expected[name])


class Samples(FrameCase):
    def test_every_bit_is_kept(self):
        for dtype in (np.float16, np.float32, np.uint32):
            for channels in (1, 2, 3, 4, 7):
                with self.subTest(dtype=dtype, channels=channels):
                    data = np.random.default_rng(1).bytes(30 * 20 * channels * dtype().itemsize)
                    pixels = np.frombuffer(data, dtype).reshape(20, 30, channels)
                    self.write("a.btga", pixels)
                    self.assert_bits(self.read("a.btga"), pixels)
                    with self.assertRaisesRegex(ValueError, "frame"):
                        core.read("a.btga")

    def test_as_many_channels_as_the_limit(self):
        pixels = light(1024, width=5, height=3)
        self.write("a.btga", pixels)
        self.assert_bits(self.read("a.btga"), pixels)

    def test_signed_samples_keep_their_values(self):
        for dtype in (np.int8, np.int16):
            pixels = np.linspace(-np.iinfo(dtype).max, np.iinfo(dtype).max, 600).astype(dtype)
            self.write("a.btga", pixels.reshape(10, 20, 3))
            self.assert_pixels(self.open("a.btga").read_image(dtype.__name__).ravel(), pixels)

    def test_rounding_doubles_is_reported(self):
        for values, rounded in (("-2,0.5,300", False), ("0.1,0.2,0.3", True)):
            spec = oiio.ImageSpec(2, 2, 3, "double")
            pixels = np.tile(np.array(values.split(","), float), (2, 2, 1))
            source = oiio.ImageOutput.create("in.tif")
            self.assertTrue(source.open("in.tif", spec) and source.write_image(pixels))
            source.close()
            said = self.with_plugin("iconvert", "in.tif", "a.btga")
            self.assertEqual(said.count("rounded to float"), rounded)
            self.assert_pixels(self.read("a.btga"), pixels.astype(np.float32))

    def test_older_formats_refuse_a_frame(self):
        for option in ({"bellevue:format_version": 1}, {"bellevue:profile": "classic"}):
            for pixels in (light(3), picture(5)):
                output = oiio.ImageOutput.create("bellevue")
                self.assertFalse(output.open("a.btga", spec_for(pixels, option)))
                self.assertIn("convert the image first", output.geterror())
                self.assertFalse(Path("a.btga").exists())
            self.write("b.btga", light(3), spec=spec_for(picture(), option))
            self.assertEqual(core.read("b.btga").pixels.dtype, np.uint8)


class Channels(FrameCase):
    def test_mixed_types_and_subsets(self):
        expected = write_mixed("a.btga")
        reader = self.open("a.btga")
        spec = reader.spec()
        self.assertEqual([expected[name].dtype for name in MIXED],
                         [DTYPES[kind] for kind in MIXED.values()])
        self.assertEqual(spec.alpha_channel, 3)
        values = picture(len(MIXED), np.uint16) / 65535
        np.testing.assert_allclose(reader.read_image("float"), values, 0, 0.002)
        np.testing.assert_allclose(reader.read_image(0, 0, 3, 7, "float"), values[..., 3:7],
                                   0, 0.001)
        self.assert_bits(reader.read_scanlines(0, 0, 5, 9, 0, 6, 7, "half"),
                         expected["Normal.X"][5:9])

    def test_a_subset_reads_nothing_of_the_other_layers(self):
        noise = np.random.default_rng(1).random((45, 67, 8)).astype(np.float16)
        noise[..., :4] = 0.25
        self.write("a.btga", noise, spec=named(noise, [*"RGBA", "b.R", "b.G", "b.B", "b.A"]))
        damaged = bytearray(Path("a.btga").read_bytes())
        damaged[len(damaged) // 2] ^= 1
        Path("a.btga").write_bytes(damaged)
        for config in (None, {"bellevue:mipmap": 1}):
            reader = self.open("a.btga", config)
            self.assert_bits(reader.read_image(0, 0, 0, 4, "half"), noise[..., :4])
            self.assertIsNone(reader.read_image("half"))
            self.assertIn("damaged", reader.geterror())

    def test_names_alpha_and_depth(self):
        for names, alpha, depth in ((("R", "G", "B", "Z"), -1, 3), (("mask", "Y", "far"), 0, 2),
                                    (("R", "R", "N.Z", "x", "y"), -1, -1)):
            spec = named(light(len(names)), names)
            spec.alpha_channel, spec.z_channel = alpha, depth
            self.write("a.btga", light(len(names)), spec=spec)
            back = self.open("a.btga").spec()
            self.assertEqual((back.channelnames, back.alpha_channel, back.z_channel),
                             (names, alpha, depth))

    def test_a_quality_applies_to_colour_and_to_named_channels(self):
        names = [*"RGBAZ", "Normal.X", "Normal.Y"]
        pixels = light(len(names))
        for attributes, lossy in (
                ({"compression": "dwaa:45", "openexr:dwaCompressionLevel": 45.0}, []),
                ({"compression": "bellevue:60"}, [*"RGB"]),
                ({"compression": "bellevue:60", "bellevue:lossy_channels": "Z, Normal.*"},
                 [*"RGBZ", "Normal.X", "Normal.Y"]),
                ({"compression": "bellevue:60", "bellevue:lossy_channels": "Z, Normal",
                  "bellevue:exact_channels": "R,G,B, Normal.Y"}, ["Z", "Normal.X"])):
            self.write("a.btga", pixels, spec=named(pixels, names, attributes))
            changed = (self.read("a.btga") != pixels).any(axis=(0, 1))
            self.assertEqual([name for name, differs in zip(names, changed) if differs], lossy)
        output = oiio.ImageOutput.create("bellevue")
        self.assertFalse(output.open("a.btga", spec_for(pixels, {"bellevue:lossy_channels": "Q"})))
        self.assertIn("no such channel", output.geterror())

    def test_named_channels_of_a_colour_image_stay_exact(self):
        self.write("a.btga", picture(), {"compression": "bellevue:50",
                                         "bellevue:exact_channels": "*"})
        self.assert_pixels(self.read("a.btga"), picture())

    def test_one_line_names_the_lossy_layers_and_none_is_cryptomatte(self):
        names = [f"{layer}.{c}" for layer in ("light01", "mvec", "ids00") for c in "RGB"]
        self.write("a.btga", light(9), spec=named(light(9), names,
                                                  {"cryptomatte/0123456/name": "ids"}))
        convert = ("oiiotool", "a.btga", "--compression", "bellevue:60", "-o", "b.btga")
        self.assertRegex(self.with_plugin(*convert), r"\ABellevue: lossy: light01, mvec \(.*\n\Z")
        self.assertRegex(self.with_plugin(*convert[:2], "--sattrib", "bellevue:exact_channels",
                                          "mvec", *convert[2:]), r"lossy: light01 \(")
        self.assert_bits(self.read("b.btga")[..., 3:], light(9)[..., 3:])
        self.assertEqual(self.with_plugin("oiiotool", "a.btga", "-o", "b.btga"), "")

    def test_integer_data_is_a_frame_only_under_a_quality(self):
        spec = named(picture(), ["N.X", "N.Y", "N.Z"])
        self.write("a.btga", picture(), spec=spec)
        self.assert_pixels(core.read("a.btga").pixels, picture())
        spec.attribute("compression", "bellevue:50")
        self.write("a.btga", picture(), spec=spec)
        self.assert_pixels(self.read("a.btga"), picture())

    def test_naming_the_alpha_of_a_plain_image_makes_it_lossy(self):
        pixels = np.ascontiguousarray(picture(5)[..., :4])
        self.write("a.btga", pixels, {"compression": "bellevue:50", "bellevue:lossy_channels": "A"})
        self.assertTrue((core.read("a.btga").pixels[..., 3] != pixels[..., 3]).any())

    def test_each_layer_is_multiplied_by_its_own_alpha(self):
        pixels = light(7, np.float32)
        self.write("a.btga", pixels, spec=named(pixels, [*"RGBAZ", "b.Y", "b.A"], STRAIGHT))
        self.assert_bits(self.read("a.btga", STRAIGHT), pixels)
        expected = pixels.copy()
        expected[..., :3] *= pixels[..., 3:4]
        expected[..., 5] *= pixels[..., 6]
        self.assert_pixels(self.read("a.btga"), expected)
        self.assert_pixels(self.open("a.btga").read_image(0, 0, 1, 6, "float"), expected[..., 1:6])


class ReducedViews(FrameCase):
    def test_levels_and_thumbnail_average_values_and_pick_ids(self):
        full = write_mixed("a.btga", width=512, height=256)
        reader = self.open("a.btga", {"bellevue:mipmap": 1})
        for level in (0, 2, 7, 9):
            self.assertTrue(np.isin(reader.read_image(0, level, 5, 6, "uint"), full["id"]).all())
            for c, name in ((0, "R"), (4, "Z"), (8, "matte")):
                reduced = reader.read_image(0, level, c, c + 1, MIXED[name])
                self.assertEqual(reduced.shape, (max(256 >> level, 1), 512 >> level, 1))
                self.assertAlmostEqual(reduced.mean(dtype=float) / full[name].mean(dtype=float), 1,
                                       delta=0.02)
        thumbnail = reader.get_thumbnail()
        self.assertEqual(thumbnail.spec().channelnames, tuple("RGBA"))
        averaged = full["G"].reshape(64, 4, 128, 4).mean(axis=(1, 3), dtype=float)
        np.testing.assert_allclose(thumbnail.get_pixels("float")[..., 1], averaged, 0, 0.02)

    def test_the_thumbnail_is_the_main_picture(self):
        names = [*(f"View.AO.{c}" for c in "RGB"), *(f"View.Combined.{c}" for c in "BGR")]
        self.write("a.btga", light(6), spec=named(light(6), names))
        thumbnail = self.open("a.btga").get_thumbnail()
        self.assert_bits(thumbnail.get_pixels("half"), light(6)[..., :2:-1])

    def test_a_still_object_stays_still_as_the_data_window_moves(self):
        plane = np.zeros((64, 96, 1), np.float16)
        plane[32:48, 48:64] = 1
        for corner in (16, 19, 23):
            pixels = np.ascontiguousarray(plane[corner:, corner:])
            spec = spec_for(pixels)
            spec.x, spec.y, spec.full_width, spec.full_height = corner, corner, 96, 64
            self.write("a.btga", pixels, spec=spec)
            reader = self.open("a.btga", {"bellevue:mipmap": 1})
            for level in (1, 2, 4):
                window, scale = reader.spec_dimensions(0, level), 1 << level
                self.assertEqual((window.x, window.full_width), (corner // scale, 96 // scale))
                np.testing.assert_array_equal(reader.read_image(0, level, 0, 1, "half"),
                                              plane[::scale, ::scale][window.y:, window.x:])

    def test_weighing_by_alpha_keeps_hidden_colour_out(self):
        pixels = np.full((128, 128, 4), (255, 0, 255, 0), np.uint8)
        pixels[:, :27] = (0, 200, 0, 255)
        core.write("a.btga", pixels)
        for weigh in (0, 1):
            reader = self.open("a.btga", {"bellevue:mipmap": 1, "bellevue:weigh_by_alpha": weigh})
            for level in (3, 7):
                self.assertEqual(reader.read_image(0, level, 0, 1, "uint8").max() == 0, weigh)


class EarlierRelease(FrameCase):
    def test_a_file_labelled_linear_has_the_name_that_its_attributes_tell(self):
        core.write("a.btga", picture(), color_space="Linear",
                   texts={"colorInteropID": "lin_ap1_scene"})
        self.assertEqual(self.open("a.btga").spec()["oiio:ColorSpace"], "lin_ap1_scene")


class ThereAndBack(FrameCase):
    ATTRIBUTES = [
        ("smpte:TimeCode", oiio.TypeTimeCode, (0x01020304, 7)),
        ("smpte:KeyCode", oiio.TypeKeyCode, (1, 2, 3, 4, 5, 4, 64)),
        ("FramesPerSecond", oiio.TypeRational, (24000, 1001)),
        ("worldToCamera", oiio.TypeMatrix, tuple(np.arange(16) / 3)),
        ("chromaticities", "float[8]", tuple(np.arange(1, 9) / 11)),
        ("multiView", "string[2]", ("right", "left")), ("samples", "int", 64),
        ("ExposureTime", "float", 1 / 3), ("PixelAspectRatio", "float", 4 / 3),
        ("seconds", "double", 0.1), ("up", oiio.TypeVector, (0, 1, 0)), ("empty", "string", "")]

    def test_an_exr(self):
        expected = write_mixed("mixed.exr", {k: v for k, v in MIXED.items() if v != "uint8"})
        spec = spec_for(light(3))
        spec.x, spec.y, spec.full_width = -4, 9, 200
        for attribute in self.ATTRIBUTES:
            spec.attribute(*attribute)
        source = oiio.ImageOutput.create("in.exr")
        self.assertTrue(source.open("in.exr", spec) and source.write_image(light(3)))
        source.close()
        for program, flag in (("iconvert", []), ("oiiotool", ["-o"])):
            self.with_plugin(program, "in.exr", *flag, "a.btga")
            self.with_plugin(program, "a.btga", *flag, "back.exr")
            self.assert_same_channels(channels_of("back.exr"), channels_of("in.exr"))
            self.assertEqual(attributes_of("back.exr"), attributes_of("in.exr"))
            back = oiio.ImageInput.open("back.exr").spec()
            self.assertEqual((back.roi, back.roi_full), (spec.roi, spec.roi_full))
        self.with_plugin("iconvert", "mixed.exr", "a.btga")
        self.with_plugin("iconvert", "a.btga", "back.exr")
        self.assert_same_channels(channels_of("back.exr"), expected)

    def test_a_dpx(self):
        self.with_plugin("oiiotool", "--pattern", "noise", "16x8", "3", "-d", "uint10",
                         "--attrib:type=timecode", "smpte:TimeCode", "01:02:03:04",
                         "--attrib:type=float", "dpx:FrameRate", "24",
                         "--attrib", "dpx:InputDevice", "scanner", "-o", "in.dpx")
        for program, flag in (("iconvert", []), ("oiiotool", ["-o"])):
            self.with_plugin(program, "in.dpx", *flag, "a.btga")
            self.assertEqual(core.read("a.btga").pixels.dtype, np.uint16)
            self.with_plugin(program, "a.btga", *flag, "back.dpx")
            self.assert_same_channels(channels_of("back.dpx"), channels_of("in.dpx"))
            self.assertEqual(attributes_of("back.dpx"), attributes_of("in.dpx"))
        self.assertEqual(self.open("a.btga").spec()["oiio:BitsPerSample"], 10)

    def test_an_unchanged_frame_is_copied(self):
        self.write("a.btga", light(5), {"compression": "bellevue:80", "samples": 64})
        self.with_plugin("iconvert", "a.btga", "b.btga")
        self.assertEqual(Path("b.btga").read_bytes(), Path("a.btga").read_bytes())

    def test_mixed_types_stay_or_their_rounding_is_reported(self):
        expected = write_mixed("a.btga")
        self.assertEqual(self.launch("iconvert", "--inplace", "a.btga"), "")
        self.assert_same_channels(channels_of("a.btga"), expected)
        self.assertIn('"id" is no longer uint32', self.launch("iconvert", "a.btga", "a.tga"))

    def test_copying_mixed_types_to_8_bits_can_dither(self):
        pixels = np.full((64, 64, 3), 100.3 / 255, np.float32)
        spec = named(pixels, [*"RGB"])
        spec.channelformats = (oiio.TypeHalf, oiio.TypeFloat, oiio.TypeFloat)
        self.write("a.btga", pixels, spec=spec)
        spec.set_format("uint8")
        spec.attribute("oiio:dither", 1)
        output = self.create("b.btga", spec)
        self.assertTrue(output.copy_image(self.open("a.btga")) and output.close())
        self.assertAlmostEqual(self.read("b.btga").mean(), 100.3, delta=0.05)

    def test_copying_mixed_types_to_one(self):
        write_mixed("a.btga")
        reader = self.open("a.btga")
        spec = oiio.ImageSpec(reader.spec())
        spec.set_format("float")
        output = self.create("b.btga", spec)
        self.assertTrue(output.copy_image(reader) and output.close())
        np.testing.assert_allclose(self.read("b.btga"), reader.read_image("float"), 1e-6)
