"""Batch runs without a display give the same pixels as the command line and oiiotool."""
import itertools
import unittest

import numpy as np
from PIL import Image

from pictures import (RENDER, GimpTest, bellevue, encode, info, needs_oiiotool, noise, oiiotool,
                      read, write_png)
from session import GIMP3, Code

LAYOUTS = list(itertools.product((1, 2, 3, 4), (8, 16)))
GAMMA = "NON-LINEAR" if GIMP3 else "GAMMA"


def solid(color, width, height):
    return np.full((height, width, len(color)), color, np.uint8)


class Pixels(GimpTest):
    def exported(self, image, **options):
        return read(self.gimp.export(image, self.folder / "out.btga", **options))

    def test_every_layout_opens_exactly(self):
        for channels, bits in LAYOUTS:
            with self.subTest(channels=channels, bits=bits):
                pixels = noise(channels, bits)
                image = self.gimp.load(encode(pixels, self.folder / "in.tga"))
                self.assert_pixels(self.seen(image), pixels)

    def test_every_layout_exports_exactly(self):
        for channels, bits in LAYOUTS:
            with self.subTest(channels=channels, bits=bits):
                pixels = noise(channels, bits)
                self.assert_pixels(self.exported(self.open(pixels)), pixels)

    def test_one_pixel_and_many_bands(self):
        for width, height in ((1, 1), (4100, 300), (3, 5000)):
            with self.subTest(width=width, height=height):
                pixels = noise(4, 8, width, height)
                image = self.gimp.load(encode(pixels, self.folder / "in.btga"))
                self.assert_pixels(self.exported(image), pixels)

    def test_options_give_the_bytes_of_the_command_line(self):
        source = encode(read(RENDER)[:200, :300], self.folder / "source.btga")
        image = self.gimp.load(source, "file-bellevue-load")
        for options, flags in (
                ({}, []),
                ({"quality": 60, "effort": 5, "tune": "psnr"},
                 ["--quality=60", "--effort=5", "--tune=psnr"]),
                ({"quality": 85, "independent_channels": 1},
                 ["--quality=85", "--independent-channels"]),
                ({"profile": "classic", "levels": 3, "quantizer": 8, "deflate": 0, "rgb": 1},
                 ["--profile=classic", "--levels=3", "--quantizer=8", "--deflate=0", "--rgb"])):
            with self.subTest(**options):
                ours = self.gimp.export(image, self.folder / "ours.btga", **options)
                theirs = self.folder / "theirs.tga"
                bellevue("encode", source.with_suffix(".pam"), theirs, *flags)
                self.assertEqual(ours.read_bytes(), theirs.read_bytes())
                self.assert_pixels(self.seen(self.gimp.load(theirs)), read(theirs))

    def test_classic_takes_a_16_bit_image_as_8(self):
        pixels = noise(1, 16)
        result = self.exported(self.open(pixels), profile="classic", quantizer=1, levels=1)
        self.assert_pixels(result, pixels // 257, tolerance=4)

    def test_indexed_becomes_rgb(self):
        path = self.folder / "indexed.png"
        for mode, extra in (("RGB", {}), ("RGBA", {"transparency": 0})):
            with self.subTest(mode):
                Image.fromarray(noise(3)).quantize(16).save(path, **extra)
                with Image.open(path) as indexed:
                    expected = np.asarray(indexed.convert(mode))
                result = self.exported(self.gimp.load(path))
                shown = expected[..., -1] > 0 if mode == "RGBA" else ...
                self.assert_pixels(result[shown], expected[shown])
                self.assert_pixels(result[..., -1], expected[..., -1])

    def test_visible_layers_are_merged_where_they_lie(self):
        expected = noise(3)
        image = self.open(expected)
        patch = write_png(solid((255, 0, 0, 255), 20, 10), self.folder / "patch.png")
        self.gimp.call("gimp-layer-set-offsets", self.gimp.add_layer(image, patch), 50, -4)
        self.gimp.call("gimp-item-set-visible", self.gimp.add_layer(image, patch), 0)
        expected[:6, 50:] = (255, 0, 0)
        self.assert_pixels(self.exported(image), expected)

    def test_a_lone_layer_with_an_offset_keeps_its_hidden_colour(self):
        for channels in (3, 4):
            with self.subTest(channels=channels):
                pixels = noise(channels)
                image = self.open(pixels)
                self.gimp.call("gimp-layer-set-offsets", self.gimp.layers(image)[0], 5, -7)
                expected = np.zeros((37, 61, 4), np.uint8)
                expected[:-7, 5:, 3] = 255
                expected[:-7, 5:, :channels] = pixels[7:, :-5]
                self.assert_pixels(self.exported(image), expected)

    def test_a_mask_becomes_alpha_over_the_same_colour(self):
        pixels = noise(3)
        image = self.open(pixels)
        layer = self.gimp.layers(image)[0]
        mask = self.gimp.get("gimp-layer-create-mask", layer, Code("ADD-MASK-BLACK"))
        self.gimp.call("gimp-layer-add-mask", layer, mask)
        self.assert_pixels(self.exported(image), np.dstack([pixels, solid((0,), 61, 37)]))

    def test_opacity_and_visibility_count(self):
        image = self.open(solid((10, 200, 30), 8, 8))
        layer = self.gimp.layers(image)[0]
        self.gimp.call("gimp-layer-set-opacity", layer, 40)
        self.assert_pixels(self.exported(image), solid((10, 200, 30, 102), 8, 8))
        self.gimp.call("gimp-item-set-visible", layer, 0)
        self.assert_pixels(self.exported(image)[..., 3], np.zeros((8, 8)))

    @unittest.skipUnless(GIMP3, "layer effects came with GIMP 3")
    def test_layer_effects_are_included(self):
        image = self.open(noise(3))
        layer = self.gimp.layers(image)[0]
        self.gimp.call("gimp-drawable-append-new-filter", layer, "gegl:invert-gamma", "Invert",
                       Code("LAYER-MODE-REPLACE"), 1.0)
        self.assert_pixels(self.exported(image), 255 - noise(3))
        self.assertEqual(len(self.gimp.get("gimp-drawable-get-filters", layer)), 1)

    def test_a_floating_selection_is_included(self):
        expected = noise(3)
        image = self.open(expected)
        layer = self.gimp.layers(image)[0]
        self.gimp.call("gimp-image-select-rectangle", image, Code("CHANNEL-OP-REPLACE"), 0, 0, 9, 9)
        self.gimp.call("gimp-edit-copy", Code(f"(vector {layer})") if GIMP3 else layer)
        self.gimp.call("gimp-edit-paste", layer, 0)
        floating = self.gimp.get("gimp-image-get-floating-sel", image)
        self.gimp.call("gimp-layer-set-offsets", floating, 20, 20)
        expected[20:29, 20:29] = expected[:9, :9]
        self.assert_pixels(self.exported(image), expected)
        self.assertEqual(self.gimp.get("gimp-image-get-floating-sel", image), floating)

    def test_other_integer_precisions_become_16_bits_of_srgb(self):
        pixels = noise(4) | np.uint8(64)  # Eight linear bits cannot tell the darkest levels apart.
        for precision, tolerance in (("U8-LINEAR", 600), ("U16-LINEAR", 4), (f"U32-{GAMMA}", 1)):
            with self.subTest(precision):
                image = self.open(pixels)
                self.gimp.call("gimp-image-convert-precision", image,
                               Code("PRECISION-" + precision))
                self.assert_pixels(self.exported(image), pixels.astype(int) * 257, tolerance)

    def test_the_open_image_is_left_alone(self):
        pixels = noise(3)
        image = self.open(pixels)
        self.gimp.add_layer(image, write_png(noise(4), self.folder / "top.png"))
        self.gimp.call("gimp-image-clean-all", image)

        def state():
            return [self.gimp.images(), self.gimp.layers(image)] + [
                self.gimp.call("gimp-image-" + query, image)
                for query in ("is-dirty", "undo-is-enabled", "get-parasite-list")]
        before = state()
        self.exported(image, quality=50)
        self.assertEqual(state(), before)

    def test_thumbnail_is_a_reduced_decode(self):
        path, reduced = self.folder / "render.tga", self.folder / "reduced.png"
        bellevue("encode", RENDER, path, "--quality=85")
        bellevue("decode", path, reduced, "--scale=4")
        image, width, height, *_ = self.gimp.call("file-bellevue-load-thumb", path, 128)
        self.assertEqual((width, height), (768, 512))
        self.assert_pixels(self.seen(image), read(reduced))

    @needs_oiiotool
    def test_oiiotool_reads_what_gimp_writes_and_back(self):
        pixels = noise(4, 16)
        ours = self.gimp.export(self.open(pixels), self.folder / "ours.tga")
        back, theirs = self.folder / "back.png", self.folder / "theirs.tga"
        oiiotool("--no-autopremult", ours, "-o", back, "--compression", "bellevue", "-o", theirs)
        self.assert_pixels(read(back), pixels)
        self.assertEqual(info(theirs)["format"], "bellevue")
        self.assert_pixels(self.seen(self.gimp.load(theirs)), pixels)

    @needs_oiiotool
    def test_premultiplied_files_open_straight_and_stay_premultiplied(self):
        path = self.folder / "premultiplied.tga"
        Image.fromarray(noise(4)).save(self.folder / "straight.tga")
        oiiotool(self.folder / "straight.tga", "--compression", "bellevue", "-o", path)
        self.assertTrue(info(path)["premultiplied"])

        def stored():
            bellevue("decode", path, self.folder / "as-stored.tga")
            with Image.open(self.folder / "as-stored.tga") as picture:
                return np.asarray(picture)
        original = stored()
        image = self.gimp.load(path)
        self.assert_pixels(self.seen(image), read(path))
        self.gimp.save(image, path)
        self.assertTrue(info(path)["premultiplied"])
        self.assert_pixels(stored(), original)

    @needs_oiiotool
    def test_colour_above_its_alpha_is_reported(self):
        path = self.folder / "glow.btga"
        oiiotool("--pattern", "constant:color=1,0.2,0,0.4", "4x4", "4", "-d", "uint8", "-o", path)
        self.assert_pixels(self.seen(self.gimp.load(path)), solid((255, 128, 0, 102), 4, 4))
        self.assertIn("brighter than their alpha", self.gimp.log.read_text())
