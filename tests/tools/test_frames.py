"""Frames of half, float and named channels: views, other formats, and comparing."""

import struct
from pathlib import Path

import numpy as np

from exr_files import attributes_of, channels_of, constant, exr, floats, integers, layer, ramp
from image_files import chunk, noise, png, png_chunks
from program_test import ProgramTest, needs_openexr, read_with_pillow, write

SHOT = {**layer("RGBAZ", top=1), **layer("RGB", "diffuse.", top=0.5)}


@needs_openexr
class Views(ProgramTest):
    def view(self, *options):
        self.bellevue("decode", "image.btga", "view.exr", *options)
        found = attributes_of("view.exr")
        return channels_of("view.exr"), *(struct.unpack("<4i", found[name + "Window"][1])
                                          for name in ("data", "display"))

    def test_channels_and_layers(self):
        self.encode(exr(SHOT))
        channels = self.view("--channels", "Z,diffuse")[0]
        self.assertEqual(list(channels), ["Z", "diffuse.B", "diffuse.G", "diffuse.R"])
        for name, samples in channels.items():
            self.assert_pixels(samples, SHOT[name])
        self.assertNotIn("A", self.view("--alpha", "ignore")[0])
        self.encode(exr(SHOT), "--channels", "Z")
        self.assert_pixels(self.view()[0]["Z"], SHOT["Z"])
        self.assert_fails('named "N": the image has Z', "decode", "image.btga", "a.exr",
                          "--channels", "N")

    def test_a_region_keeps_its_place(self):
        self.encode(exr(SHOT, {"preview": ("preview", integers(1, 1) + b"rgba")}))
        channels, data, display = self.view("--region", "5,6,10,4")
        self.assert_pixels(channels["Z"], SHOT["Z"][6:10, 5:15])
        self.assertEqual((data, display), ((5, 6, 14, 9), (0, 0, 39, 29)))
        self.assertNotIn("preview", attributes_of("view.exr"))

    def test_a_scale_averages_values_and_shrinks_the_windows(self):
        stripes = np.tile(np.array([0, 1000], "<f2"), (8, 4))
        self.encode(exr({"Y": stripes}, {"displayWindow": ("box2i", integers(0, 0, 19, 19))},
                        origin=(-4, 6)))
        channels, data, display = self.view("--scale", "2")
        self.assert_pixels(channels["Y"], np.full((4, 4), 500))
        self.assertEqual((data, display), ((-2, 3, 1, 6), (0, 0, 9, 9)))

    def test_verify_and_salvage(self):
        whole = layer("RGB", width=1100, height=600)
        self.encode(exr(whole))
        file = bytearray(Path("image.btga").read_bytes())
        file[len(file) // 2] ^= 1
        write("image.btga", file)
        self.assert_fails("damaged", "verify", "image.btga")
        self.bellevue("decode", "image.btga", "rest.exr", "--salvage", status=1)
        self.assertRegex(self.messages, "the tile at")
        self.assertGreater(np.mean(channels_of("rest.exr")["G"] == whole["G"]), 0.4)


@needs_openexr
class Lossy(ProgramTest):
    shot = {**SHOT, **layer("RGB", "mvec."), **layer("RGB", "rest.")}

    def different(self):
        return self.compare("input", "image.btga")["different_channels"]

    def test_one_line_names_the_lossy_layers(self):
        self.encode(exr(self.shot), "--quality", "50", "--strict")
        line = self.messages
        self.assertRegex(line, "^bellevue: input: lossy layers: R, G, B, diffuse[^\n]*\n$")
        named = line.partition("layers: ")[2].partition(" (")[0].split(", ")
        self.assertEqual(set(named), {name.split(".")[0] for name in self.different()})
        for file, options in [(self.shot, "--quality 50 --quiet"), (self.shot, "--effort 1"),
                              (layer("RGBA"), "--quality 50")]:
            self.encode(exr(file), *options.split())
            self.assertEqual(self.messages, "")

    def test_named_channels_stay_exact(self):
        self.encode(exr(self.shot), "--quality", "50", "--exact-channels", "mv*,rest,diffuse",
                    "--lossy-channels", "Z,rest")
        self.assertIn("lossy layers: R, G, B, Z (", self.messages)
        self.assertEqual(self.different(), ["R", "G", "B", "Z"])
        self.assert_refuses(exr(SHOT), '"mvec"', "--quality", "50", "--exact-channels", "mvec")

    def test_both_lists_work_on_8_bits(self):
        self.encode(png(noise(32, 32, 4)), "--quality", "50", "--exact-channels", "R,G,B",
                    "--lossy-channels", "A")
        self.assert_pixels(self.decoded()[..., :3], noise(32, 32, 4)[..., :3])
        self.encode(png(noise(32, 32, 4)), "--quality", "50", "--lossy-channels", "A")
        self.assertTrue(self.info("image.btga")["lossy_alpha"])

    def test_cryptomatte_is_known_by_its_attributes(self):
        self.encode(exr({**layer("RGB", "light01."), **layer("RGBA", "things00.", kind="<f4")},
                        {"cryptomatte/1a2b3c4/name": ("string", b"things")}),
                    "--quality", "50", "--strip")
        self.assertEqual(self.different(), ["light01.R", "light01.G", "light01.B"])

    def test_targets(self):
        file = exr(layer("RGBZ", width=96, height=64))
        self.encode(file)
        size = Path("image.btga").stat().st_size // 2
        self.encode(file, "--target-size", size)
        self.assertTrue(0.85 * size < Path("image.btga").stat().st_size <= size)
        self.assertEqual(self.different(), ["R", "G", "B"])
        self.encode(file, "--target-psnr", "45", "--lossy-channels", "Z")
        self.assertTrue(45 <= self.compare("input", "image.btga")["psnr"] < 46)
        self.assertIn("Z", self.different())

    def test_descriptions_of_the_pixels_go_when_those_change(self):
        def described(*options):
            self.bellevue("decode", "image.btga", "back.exr", *options)
            return "oiio:SHA-1" in attributes_of("back.exr")

        file = exr(SHOT, {"oiio:SHA-1": ("string", b"0123456789" * 4)})
        for options, kept in [("--quality 60", False), ("--channels Z", False),
                              ("--bits 16", False), ("--target-size 1M", True),
                              ("--effort 1", True)]:
            self.encode(file, *options.split())
            self.assertEqual(b"SHA-1" in self.bellevue("info", "image.btga"), kept, options)
        self.assertTrue(described())
        for options in ("--scale 2", "--region 1,1,2,2", "--alpha ignore", "--exposure 1",
                        "--srgb"):
            self.assertFalse(described(*options.split()), options)


@needs_openexr
class OtherFormats(ProgramTest):
    def assert_cannot_decode(self, cause, *options):
        for name in ("a.png", "a.tga", "a.pam"):
            self.assert_fails(cause, "decode", "image.btga", name, *options)

    def test_values_are_clipped_only_on_request(self):
        self.encode(exr(constant(R=-1, G=0.25, B=16)))
        self.assert_cannot_decode("half samples.*--bits")
        self.assert_fails("half samples", "decode", "image.btga", "a.ppm")
        self.assertEqual(list(self.decoded("image.btga", "--bits", "16")[0, 0]), [0, 16384, 65535])
        self.assertRegex(self.messages, "outside 0 to 1 are clipped")
        self.assertEqual(list(self.decoded("image.btga", "--bits", "8", "--srgb")[0, 0]),
                         [0, 137, 255])

    def test_channels_are_dropped_only_on_request(self):
        self.encode(exr(SHOT))
        self.assert_cannot_decode("cannot hold its channels .R, G, B, A, Z", "--bits", "8")
        self.assert_pixels(self.decoded("image.btga", "--bits", "8", "--channels", "Z")[..., 0],
                           np.floor(SHOT["Z"].astype(float) * 255 + 0.5))
        self.assertEqual(self.decoded("image.btga", "--bits", "8", "--channels", "diffuse").shape,
                         (30, 40, 3))

    def test_depth_is_never_alpha(self):
        self.encode(exr(constant(R=0.2, G=0.4, B=0.6, Z=0.25)))
        self.assert_cannot_decode("Z, is not alpha", "--bits", "8")
        self.assert_cannot_decode("Z, is not alpha", "--bits", "8", "--channels", "R,G,B,Z")
        for options, pixel in [("--channels R,G,B", [51, 102, 153]),
                               ("--fit 4", [51, 102, 153]),
                               ("--alpha keep", [51, 102, 153, 64])]:
            self.assertEqual(
                list(self.decoded("image.btga", "--bits", "8", *options.split())[0, 0]), pixel)
        self.bellevue("decode", "image.btga", "a.exr", "--alpha", "ignore")
        self.assertIn("Z", channels_of("a.exr"))

    def test_colour_is_divided_by_alpha_before_it_is_rounded(self):
        self.encode(exr(constant(R=0.001, G=0.003, B=0, A=0.004)))
        self.assertEqual(list(self.decoded("image.btga", "--bits", "8")[0, 0]), [64, 191, 0, 1])
        self.encode(exr(constant(R=0.5, G=0, B=0, A=0)))
        self.decoded("image.btga", "--bits", "8")
        self.assertRegex(self.messages, "warning: .*under alpha 0")

    def test_attributes_without_a_place_are_named(self):
        self.encode(exr(constant(Y=0.5), {"focus": ("float", floats(2))}))
        self.bellevue("decode", "image.btga", "a.png", "--bits", "8")
        self.assertRegex(self.messages, "^[^\n]*no place for these attributes: focus\n$")

    def test_the_true_depth_becomes_significant_bits(self):
        self.encode(exr(constant(Y=0.5), {"oiio:BitsPerSample": ("int", integers(10))}))
        self.bellevue("decode", "image.btga", "a.png", "--bits", "16", "--strict")
        self.assertIn((b"sBIT", b"\12"), png_chunks(Path("a.png").read_bytes()))

    def test_thumbnail(self):
        self.encode(exr({**constant(R=0.25, G=0.25, B=4, A=1, Z=9), "N.X": ramp(4, 4)}))
        self.make_thumbnail("image.btga", "small.png", 2)
        self.assert_pixels(read_with_pillow("small.png"), np.full((2, 2, 4), (137, 137, 255, 255)))

    def test_images_become_fractions(self):
        for depth, kind in [(8, "half"), (16, "float")]:
            pixels = noise(64, 64, 3, 2**depth - 1)
            self.encode(png(pixels, depth))
            self.bellevue("decode", "image.btga", "a.exr")
            self.assertRegex(self.messages, "0 to 1.*not converted to linear light")
            self.assertEqual(self.info("a.exr")["channel_list"][0]["type"], kind)
            self.bellevue("encode", "a.exr", "back.btga", "--bits", depth)
            self.assert_pixels(self.decoded("back.btga"), pixels)

    def test_colour_without_alpha_is_not_premultiplied(self):
        self.encode(exr(layer("RGB")), "--bits", "8")
        self.assertFalse(self.info("image.btga")["premultiplied"])

    def test_a_resolution_becomes_a_density(self):
        self.encode(png(noise(4, 4, 3), before=chunk(b"pHYs", struct.pack(">IIB", 5000, 5000, 1))))
        self.bellevue("decode", "image.btga", "a.exr")
        self.assertEqual(attributes_of("a.exr")["xDensity"], ("float", floats(127)))

    def test_straight_alpha_is_multiplied(self):
        self.encode(png(np.full((4, 4, 2), (255, 51))))
        for options, value in [((), 0.2), (("--alpha", "keep"), 1)]:
            self.bellevue("decode", "image.btga", "a.exr", *options)
            self.assertEqual("multiplied by alpha" in self.messages, not options)
            expected = write("expected.exr", exr(constant(Y=value, A=0.2)))
            self.assertTrue(self.compare("a.exr", expected)["identical"])


@needs_openexr
class Comparing(ProgramTest):
    def between(self, first, second, *options):
        return self.compare(write("a.exr", exr(first)), write("b.exr", exr(second)), *options)

    def test_errors_are_measured_after_the_curve(self):
        found = self.between(constant(R=1, G=1, B=1, Z=5), constant(R=1, G=4, B=1, Z=5),
                             "--diff", "diff.png", "--gain", "1")
        error = np.log(4) / 2.2
        self.assertAlmostEqual(found["psnr"], -20 * np.log10(0.587 * error), 3)
        self.assertAlmostEqual(found["psnr_channels"], -10 * np.log10(error**2 / 4), 3)
        self.assertEqual((found["largest_error"], found["different_channels"]), (3, ["G"]))
        self.assertEqual(list(read_with_pillow("diff.png")[0, 0]), [0, 161, 0])

    def test_identical_means_every_bit_and_channel(self):
        self.assertTrue(self.between(constant(Y=np.nan), constant(Y=np.nan))["identical"])
        self.assertFalse(self.between(constant(Y=0.0), constant(Y=-0.0))["identical"])
        found = self.between(constant(Y=np.inf), constant(Y=0))
        self.assertEqual((found["identical"], found["largest_error"]), (False, None))
        found = self.between(constant(Y=1), constant(Y=1, Z=1))
        self.assertEqual((found["identical"], found["unpaired_channels"]), (False, ["Z"]))
        self.assertTrue(self.compare("a.exr", "b.exr", "--channels", "Y")["identical"])
        self.assert_fails("no channel in common", "compare", "a.exr",
                          write("c.exr", exr(constant(Z=1))))
