"""What a decoding shows: the main picture, its colours, and its place in the display window."""

import struct
from pathlib import Path

import numpy as np

from exr_files import attributes_of, channels_of, constant, exr, floats, integers, layer
from image_files import chunk, noise, png, png_chunks
from program_test import ProgramTest, needs_openexr, read_with_pillow

ACESCG = ("chromaticities", floats(0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767))


def prefixed(prefix, channels):
    return {f"{prefix}.{name}": samples for name, samples in channels.items()}


def display(left, top, width, height):
    return {"displayWindow": ("box2i", integers(left, top, left + width - 1, top + height - 1))}


@needs_openexr
class Pictures(ProgramTest):
    def shown(self, *options):
        return list(self.decoded("image.btga", "--bits", "8", *options)[0, 0])

    def test_the_main_picture_is_not_the_first_layer(self):
        self.encode(exr({**prefixed("View.AO", constant(R=1, G=1, B=1)),
                         **prefixed("View.Combined", constant(R=0.2, G=0.4, B=0.6, A=1))}))
        self.assertEqual(self.shown("--fit", "2"), [51, 102, 153, 255])
        self.assertRegex(self.messages, "warning: all channels but View.Combined.R")

    def test_channels_go_by_name_unless_they_are_listed(self):
        self.encode(exr(prefixed("a", constant(R=0.2, G=0.4, B=0.6))), "--channels", "a.B,a.G,a.R")
        self.assertEqual(self.shown("--fit", "2"), [51, 102, 153])
        self.assertEqual(self.shown("--channels", "a"), [51, 102, 153])
        self.assertEqual(self.shown("--channels", "a.G, a.B, a.R"), [102, 153, 51])
        self.encode(png(np.full((4, 4, 3), (1, 2, 3)),
                        before=chunk(b"tEXt", b"oiio:ChannelNames\0B\nG\nR")))
        self.assertEqual(self.shown("--fit", "2"), [3, 2, 1])

    def test_srgb_follows_the_primaries(self):
        self.encode(exr(constant(R=0.5, G=0.2, B=0.1), {"chromaticities": ACESCG}))
        # ACEScg to Rec.709 makes that 0.720, 0.162 and 0.0775.
        for options in ((), ("--strip",)):
            np.testing.assert_allclose(self.shown("--srgb", *options), [221, 112, 79], atol=1)
        self.make_thumbnail("image.btga", "small.png", 2)
        np.testing.assert_allclose(read_with_pillow("small.png")[0, 0], [221, 112, 79], atol=1)
        names = dict(png_chunks(Path("small.png").read_bytes()))
        self.assertEqual((b"sRGB" in names, b"cHRM" in names), (True, False))

    def test_a_png_keeps_other_primaries(self):
        self.encode(exr(constant(R=0.5, G=0.2, B=0.1),
                        {"colorInteropID": ("string", b"lin_ap1_scene")}))
        self.bellevue("decode", "image.btga", "a.png", "--bits", "16")
        chunks = png_chunks(Path("a.png").read_bytes())
        self.assertIn((b"tEXt", b"oiio:ColorSpace\0lin_ap1_scene"), chunks)
        self.assertIn((b"cHRM", struct.pack(">8I", 32168, 33767, 71300, 29300, 16500, 83000, 12800,
                                            4400)), chunks)
        self.assertEqual(self.info("a.png")["color_space"], "lin_ap1_scene")

    def test_srgb_follows_the_curve_or_says_that_it_cannot(self):
        grey = np.full((4, 4, 3), 128)
        self.encode(png(grey, before=chunk(b"gAMA", struct.pack(">I", 55556))))
        self.assertEqual(self.shown("--srgb"), [146] * 3)
        self.encode(png(grey))
        self.assertEqual((self.shown("--srgb"), self.messages), ([128] * 3, ""))
        self.encode(png(grey, before=chunk(b"tEXt", b"ColorSpace\0Our own log")))
        self.make_thumbnail("image.btga", "small.png", 2)
        self.assertIn("--srgb cannot tell", self.messages)

    def test_exposure(self):
        self.encode(exr(constant(Y=4)))
        self.assertEqual(self.shown("--exposure", "-4"), [64])
        self.assertEqual(self.shown("--exposure=-4", "--srgb"), [137])
        self.bellevue("decode", "image.btga", "a.exr", "--exposure", "+1.0")
        self.assertEqual(channels_of("a.exr")["Y"][0, 0], 8)
        for stops in ("65", "nan", "", "+", "+-1", "1 stop"):
            self.assert_fails("-64 to 64", "decode", "image.btga", "b.exr", "--exposure", stops,
                              status=2)


@needs_openexr
class Reduced(ProgramTest):
    def view(self, *options):
        self.bellevue("decode", "image.btga", "view.exr", *options)
        return channels_of("view.exr")

    def test_ids_are_picked(self):
        ids = noise(40, 30, 1, 5)[..., 0] * 1000
        self.encode(exr({"id": ids.astype("<u4"), "objectid.R": ids.astype("<f4")}))
        for samples in self.view("--scale", "4").values():
            self.assertLessEqual(set(samples.flat), set(ids.flat))

    def test_a_still_object_stays_still(self):
        plane = np.zeros((64, 64), "<f2")
        plane[21:30, 23:34] = 1
        views = []
        for corner in (8, 15):
            self.encode(exr({"Y": plane[corner:50, corner:50]}, display(0, 0, 64, 64),
                            origin=(corner, corner)))
            views.append(self.view("--scale", "4", "--display-window")["Y"])
            self.assert_pixels(views[-1], plane.reshape(16, 4, 16, 4).mean(axis=(1, 3)))

    def test_fit_holds_where_the_grid_adds_a_pixel(self):
        self.encode(exr(layer("Y", width=32, height=32), origin=(1, 1)))
        self.assertEqual(self.view("--fit", "16")["Y"].shape, (9, 9))

    def test_hidden_colour_tints_no_edge_of_any_image(self):
        pixels = np.tile([[[200, 0, 0, 255], [0, 200, 0, 0]]], (8, 4, 1))
        self.encode(png(pixels), "--channels", "G,R,B,A")
        self.assertEqual(list(self.decoded("image.btga", "--fit", "4", "--weigh-alpha")[1, 1]),
                         [200, 0, 0, 128])
        self.assertEqual(self.messages, "")


@needs_openexr
class DisplayWindow(ProgramTest):
    samples = noise(8, 6, 1)[..., 0]

    def store(self, origin, window):
        self.encode(exr({"Y": (self.samples / 255).astype("<f4")}, display(*window), origin=origin))
        plane = np.zeros((100, 100, 1), int)
        plane[50 + origin[1]:, 50 + origin[0]:][:6, :8, 0] = self.samples
        return plane[50 + window[1]:, 50 + window[0]:][:window[3], :window[2]]

    def test_its_loss_is_noted(self):
        self.store((5, 4), (0, 0, 32, 18))
        for name in ("a.png", "a.tga", "a.pgm"):
            self.assert_fails("--strict.*display window of 32x18 is lost.*--display-window",
                              "decode", "image.btga", name, "--bits", "8", "--strict")
        self.bellevue("decode", "image.btga", "a.exr", "--strict")
        self.bellevue("decode", "image.btga", "a.png", "--bits", "8", "--display-window",
                      "--strict")
        self.assertNotIn(b"oFFs", Path("a.png").read_bytes())

    def test_it_pads_and_crops(self):
        for origin, window in [((5, 4), (0, 0, 32, 18)), ((-2, -1), (0, 0, 4, 3)),
                               ((-3, 2), (-1, -4, 20, 9)), ((30, 30), (0, 0, 5, 5)),
                               ((-20, 1), (0, 0, 5, 5)), ((3, 3), (3, 3, 8, 6))]:
            with self.subTest(origin=origin, window=window):
                expected = self.store(origin, window)
                options = ("image.btga", "--bits", "8", "--display-window")
                self.assert_pixels(self.decoded(*options), expected)
                self.assert_pixels(self.decoded(*options, "--region", "1,1,3,2"),
                                   expected[1:3, 1:4])

    def test_scales_and_limits_refer_to_it(self):
        self.store((5, 4), (0, 0, 33, 18))
        options = ("image.btga", "a.exr", "--display-window")
        self.bellevue("decode", *options, "--fit", "10")
        self.assertEqual([attributes_of("a.exr")[name + "Window"][1]
                          for name in ("data", "display")], [integers(0, 0, 8, 4)] * 2)
        self.assert_fails("outside its display window", "decode", *options, "--region", "30,0,4,4")
        self.assert_fails("--max-side", "decode", *options, "--max-side", "20")
