"""The plug-in for Pillow."""

import copy
import io
import pickle
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

import bellevue
import bellevue.pillow
from arrays import Case, ramp


def opened(pixels, **keywords):
    return Image.open(io.BytesIO(bellevue.encode(pixels, **keywords)))


class Pillow(Case):
    def test_each_mode_there_and_back(self):
        for mode, pixels in (("L", ramp(1)), ("LA", ramp(2)), ("RGB", ramp(3)), ("RGBA", ramp(4)),
                             ("I;16", ramp(1, "u2") * 200), ("F", ramp(1, "f4"))):
            image = opened(pixels)
            self.assertEqual((image.format, image.mode), ("BELLEVUE", mode))
            self.assert_bits(np.asarray(image), pixels)
            image.save("a.btga")
            self.assert_bits(bellevue.imread("a.btga"), pixels)

    def test_a_tga_is_bellevue_only_if_asked(self):
        image = Image.fromarray(ramp())
        image.save("ours.tga", "BELLEVUE", quality=70)
        image.save("plain.tga", compression="tga_rle")
        for name, expected in (("ours.tga", "BELLEVUE"), ("plain.tga", "TGA")):
            with Image.open(name) as read:
                self.assertEqual(read.format, expected)
                self.assertLess(np.abs(np.asarray(read, int) - ramp()).mean(), 4)
        self.assertEqual(bellevue.info("ours.tga").options["quality"], 70)

    def test_a_palette_keeps_its_transparency(self):
        image = Image.fromarray(ramp()).quantize(8)
        image.info["transparency"] = 2
        image.save("a.btga")
        self.assert_bits(bellevue.imread("a.btga"), np.asarray(image.convert("RGBA")))

    def test_metadata(self):
        exif = Image.Exif()
        exif[0x010F] = "Maker"
        Image.fromarray(ramp()).save("a.btga", icc_profile=b"icc", exif=exif, dpi=(300, 150),
                                     comment="\u00e9")
        with Image.open("a.btga") as image:
            image.save("b.btga")
        with Image.open("b.btga") as image:
            self.assertEqual((image.info["icc_profile"], image.info["comment"]), (b"icc", "\u00e9"))
            self.assertEqual(image.getexif()[0x010F], "Maker")
            np.testing.assert_allclose(image.info["dpi"], (300, 150))

    def test_premultiplied_colour_is_divided(self):
        image = opened(np.array([[[64, 0, 128, 128]]], "u1"), premultiplied=True)
        self.assertEqual(image.getpixel((0, 0)), (128, 0, 255, 128))

    def test_what_pillow_cannot_hold_is_said(self):
        with self.assertWarnsRegex(UserWarning, "only 8"):
            self.assert_bits(np.asarray(opened(ramp(3, "u2") * 257)), ramp())
        self.assertRaisesRegex(OSError, "bellevue.imread", opened, ramp(1, "u4"))
        self.assertRaisesRegex(OSError, "CMYK", Image.new("CMYK", (2, 2)).save, "a.btga")

    def test_damage_is_an_error(self):
        Path("a.tga").write_bytes(bellevue.encode(ramp())[:-20])
        self.assertRaisesRegex(OSError, "truncated", Image.open, "a.tga")

    def test_the_orientation_is_passed_on(self):
        exif = Image.Exif()
        exif[0x010F], exif[0x0112] = "Maker", 3
        for stored in (b"", exif.tobytes()[6:], b"no Exif"):
            image = opened(ramp(), metadata=bellevue.Metadata(orientation=6, exif=stored))
            upright = ImageOps.exif_transpose(image)
            self.assert_bits(np.asarray(upright), np.rot90(ramp(), -1))
            for each, expected in ((image, 6), (upright, 0)):
                each.save("a.btga")
                self.assertEqual(bellevue.info("a.btga").metadata.orientation, expected)

    def test_our_keywords_are_honoured_or_refused(self):
        image = Image.fromarray(ramp(4))
        image.save("a.btga", quality=30, exact_channels="R", channels=[*"RGBZ"], dpi=(254, 254),
                   metadata=bellevue.Metadata(color_space="Linear"))
        self.assert_bits(bellevue.imread("a.btga"), ramp(4))
        info = bellevue.info("a.btga")
        self.assertEqual((info.channels[3].name, info.metadata.color_space, info.metadata.texts),
                         ("Z", "Linear", [("PixelsPerMetre", "10000")]))
        for name in ("premultiplied", "color_space", "target_size"):
            self.assertRaisesRegex(TypeError, name, image.save, "b.btga", **{name: 1})

    def test_an_image_pickles(self):
        image = opened(ramp(4), metadata=bellevue.Metadata(attributes={"samples": 64}))
        for twin in (pickle.loads(pickle.dumps(image)), copy.deepcopy(image)):
            self.assert_bits(np.asarray(twin), ramp(4))
            self.assertEqual(twin.bellevue.metadata.attributes["samples"].value, 64)
            twin.close()

    def test_a_malformed_alpha_exponent_is_named(self):
        for text in ("two", "", "nan", "0", "-1", "1e999"):
            self.assertRaisesRegex(OSError, "AlphaExponent", opened, ramp(4), premultiplied=True,
                                   metadata=bellevue.Metadata(texts={"AlphaExponent": text}))

    def test_the_main_picture_of_a_frame_is_shown_by_name(self):
        pixels = np.full((2, 2, 6), (9, 9, 9, 0, 0.5, 1), "f2")
        names = [f"{layer}.{c}" for layer in ("AO", "Combined") for c in "BGR"]
        with self.assertWarnsRegex(UserWarning, "only 3 of its 6 channels"):
            self.assertEqual(opened(pixels, channels=names).getpixel((0, 0)), (255, 188, 0))
