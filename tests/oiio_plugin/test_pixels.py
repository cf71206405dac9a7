"""Sample types, alpha, windows, tiles and reduced sizes, through the Python module."""

import itertools

import numpy as np
import OpenImageIO as oiio

import core
from common import picture, premultiply, psnr
from module import Case, spec_for

STRAIGHT = {"oiio:UnassociatedAlpha": 1}
KINDS = list(itertools.product((1, 2, 3, 4), (np.uint8, np.uint16)))


class SampleTypes(Case):
    def test_every_kind_is_stored_exactly_under_both_names(self):
        for (channels, dtype), name in itertools.product(KINDS, ("a.btga", "a.tga")):
            with self.subTest(channels=channels, dtype=dtype, name=name):
                pixels = picture(channels, dtype)
                self.write(name, pixels)
                self.assert_pixels(core.read(name).pixels, pixels)
                self.assert_pixels(self.read(name), pixels)

    def test_dither_applies_where_8_bits_are_asked_for(self):
        pixels = np.full((80, 64, 3), 100.3 / 255, np.float32)
        eight_bits = np.zeros(pixels.shape, np.uint8)
        self.write("plain.btga", pixels, spec=spec_for(eight_bits))
        self.assertEqual(np.unique(core.read("plain.btga").pixels).tolist(), [100])
        dither = {"oiio:dither": 1, "oiio:BitsPerSample": 16}
        self.write("dither.btga", pixels, spec=spec_for(eight_bits, dither))
        dithered = core.read("dither.btga").pixels
        self.assertEqual(np.unique(dithered).tolist(), [100, 101])
        self.assertAlmostEqual(dithered.mean(), 100.3, delta=0.03)

    def test_reading_converts_and_picks_channels(self):
        pixels = picture(4, np.uint16)
        self.write("a.btga", pixels, STRAIGHT)
        reader = self.open("a.btga")
        self.assert_pixels(reader.read_image(0, 0, 1, 3, "uint16"), premultiply(pixels)[..., 1:3])
        np.testing.assert_allclose(reader.read_image("float"), premultiply(pixels) / 65535, 1e-6)


class Alpha(Case):
    def test_straight_files_are_premultiplied_unless_asked_otherwise(self):
        for channels, dtype in itertools.product((2, 4), (np.uint8, np.uint16)):
            pixels = picture(channels, dtype)
            self.write("a.btga", pixels, STRAIGHT)
            self.assertEqual(core.read("a.btga").premultiplied, 0)
            self.assert_pixels(self.read("a.btga"), premultiply(pixels))
            self.assertIsNone(self.open("a.btga").spec().getattribute("oiio:UnassociatedAlpha"))
            self.assert_pixels(self.read("a.btga", STRAIGHT), pixels)
            self.assertEqual(self.open("a.btga", STRAIGHT).spec()["oiio:UnassociatedAlpha"], 1)

    def test_every_pair_of_colour_and_alpha(self):
        colour, alpha = np.mgrid[:256, :256].astype(np.uint8)
        pairs = np.dstack([colour, 255 - colour, colour, alpha])
        # Enough to be shared among threads, and too narrow for a vector.
        for pixels in (np.tile(pairs, (2, 12, 1)), pairs.reshape(-1, 4, 4)):
            self.write("a.btga", pixels, STRAIGHT)
            self.assert_pixels(self.read("a.btga"), premultiply(pixels))
            core.write("a.btga", pixels)  # As from an untagged PNG.
            self.assert_pixels(self.read("a.btga"), premultiply(pixels, oiio.VERSION >= 30000))

    def test_associated_pixels_are_marked_and_never_converted(self):
        glowing = picture(4)  # Its colour exceeds its alpha.
        self.write("a.btga", glowing)
        self.assertEqual(core.read("a.btga").premultiplied, 1)
        self.assert_pixels(self.read("a.btga", STRAIGHT), glowing)
        spec = self.open("a.btga", STRAIGHT).spec()
        self.assertIsNone(spec.getattribute("oiio:UnassociatedAlpha"))

    def test_a_gamma_applies_to_alpha_as_in_tga(self):
        pixels = picture(4)
        core.write("a.btga", pixels, color_space="Gamma2.2")
        expected = pixels[..., :3] * (pixels[..., 3:] / 255) ** 2.2
        np.testing.assert_allclose(self.read("a.btga")[..., :3], expected, 0, 1.001)

    def test_a_last_channel_that_is_not_alpha_is_left_alone(self):
        for names in (("U", "V"), ("metal", "occlusion", "detail", "smooth")):
            pixels = picture(len(names))
            spec = spec_for(pixels)
            spec.channelnames, spec.alpha_channel = names, -1
            self.write("a.btga", pixels, spec=spec)
            spec.attribute("bellevue:format_version", 1)
            self.write("plain.btga", pixels, spec=spec)
            self.assertEqual(core.read("plain.btga").premultiplied, 0)
            for name in ("a.btga", "plain.btga"):
                self.assert_pixels(self.read(name), pixels)
                back = self.open(name).spec()
                self.assertEqual((back.channelnames, back.alpha_channel), (names, -1))

    def test_copy_image_keeps_straight_colour(self):
        core.write("a.btga", picture(4))
        reader = self.open("a.btga")
        spec = oiio.ImageSpec(reader.spec())
        spec.attribute("ImageDescription", "changed")
        output = self.create("b.btga", spec)
        self.assertTrue(output.copy_image(reader) and output.close())
        copy = core.read("b.btga")
        self.assertEqual((copy.premultiplied, copy.texts["Description"]), (0, "changed"))
        self.assert_pixels(copy.pixels, picture(4))


class Order(Case):
    def offset_spec(self, pixels):
        spec = spec_for(pixels)
        spec.x, spec.y = -7, 11
        spec.roi_full = oiio.ROI(-20, 180, 5, 905)
        return spec

    def test_scanlines_go_in_and_out_in_any_order_within_a_data_window(self):
        pixels = picture(height=700)
        spec = self.offset_spec(pixels)
        order = np.random.default_rng(2).permutation(700).tolist()
        output = self.create("a.btga", spec)
        for y in order:
            self.assertTrue(output.write_scanline(spec.y + y, 0, pixels[y]))
        self.assertTrue(output.close())
        self.assert_pixels(core.read("a.btga").pixels, pixels)

        reader = self.open("a.btga")
        self.assertEqual((reader.spec().roi, reader.spec().roi_full), (spec.roi, spec.roi_full))
        for y in order[:60] + list(range(699, -1, -1)):
            self.assert_pixels(reader.read_scanline(spec.y + y, 0, "uint8"), pixels[y])
        for outside in (spec.y - 1, spec.y + 700):
            self.assertIsNone(reader.read_scanline(outside, 0, "uint8"))
            self.assertIn("outside the image", reader.geterror())

    def test_tiles_in_any_order_and_type(self):
        pixels = picture(4, np.uint16)
        padded = np.pad(pixels, ((0, 16), (0, 16), (0, 0)))
        spec = self.offset_spec(pixels)
        spec.tile_width = spec.tile_height = 16
        corners = list(itertools.product(range(0, 45, 16), range(0, 67, 16)))
        for source, order in ((padded, corners), (np.float32(padded / 65535), corners[::-1])):
            output = self.create("a.btga", spec)
            for y, x in order:
                tile = np.ascontiguousarray(source[y:y + 16, x:x + 16])
                self.assertTrue(output.write_tile(spec.x + x, spec.y + y, 0, tile))
            self.assertTrue(output.close())
            self.assert_pixels(core.read("a.btga").pixels, pixels)
        output = self.create("b.btga", spec)
        self.assertTrue(output.write_tiles(-7, 60, 11, 56, 0, 1, pixels) and output.close())
        self.assert_pixels(core.read("b.btga").pixels, pixels)


class ReducedSizes(Case):
    def test_thumbnail(self):
        pixels = picture(width=800, height=400)
        core.write("a.btga", pixels, orientation=6)
        reader = self.open("a.btga")
        thumbnail = reader.get_thumbnail()
        self.assertEqual(thumbnail.spec()["Orientation"], 6)
        averaged = pixels.reshape(100, 4, 200, 4, 3).mean(axis=(1, 3))
        self.assertGreater(psnr(thumbnail.get_pixels("uint8"), averaged), 35)
        self.assert_pixels(reader.read_image("uint8"), pixels)

    def test_image_buf_loads_the_thumbnail_on_request(self):
        core.write("a.btga", picture(1, width=9000, height=70))
        config = oiio.ImageSpec()
        config.attribute("bellevue:thumbnail", 1)
        thumbnail = oiio.ImageBuf("a.btga", 0, 0, config).get_thumbnail().spec()
        self.assertEqual((thumbnail.width, thumbnail.height), (141, 2))

    def test_mip_levels_appear_only_on_request(self):
        pixels = picture(3, np.uint16, width=601, height=300)
        core.write("a.btga", pixels)
        self.assertFalse(self.open("a.btga").seek_subimage(0, 1))
        reader = self.open("a.btga", {"bellevue:mipmap": 1})
        self.assert_pixels(reader.read_image("uint16"), pixels)
        sizes = []
        while reader.seek_subimage(0, len(sizes)):
            level = reader.read_image("uint16")
            sizes.append(level.shape[1::-1])
            self.assertAlmostEqual(level.mean() / pixels.mean(), 1, delta=0.03)
        self.assertEqual(sizes, [(601, 300), (301, 150), (151, 75), (76, 38), (38, 19), (19, 10),
                                 (10, 5), (5, 3), (3, 2), (2, 1), (1, 1)])
