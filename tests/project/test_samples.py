"""The Bellevue versions of the sample images hold those images."""

import numpy
from PIL import Image

from installed import SOURCE, InstalledTest

IMAGES = SOURCE / "samples" / "images"


class Samples(InstalledTest):
    def difference(self, name):
        self.output_of("bellevue", "decode", IMAGES / f"{name}.btga", "decoded.png")
        with Image.open(IMAGES / f"{name}.png") as original:
            with Image.open(self.scratch / "decoded.png") as decoded:
                return numpy.asarray(original, float) - numpy.asarray(decoded, float)

    def test_the_render_is_close_and_much_smaller(self):
        psnr = 10 * numpy.log10(255 ** 2 / numpy.mean(self.difference("render") ** 2))
        self.assertGreater(psnr, 32)
        self.assertLess((IMAGES / "render.btga").stat().st_size,
                        (IMAGES / "render.png").stat().st_size / 4)

    def test_the_sprite_is_exact(self):
        self.assertFalse(self.difference("sprite").any())

    def test_the_gradient_is_exact_in_16_bits(self):
        self.assertFalse(self.difference("gradient16").any())  # Pillow sees the upper 8 bits.
        self.output_of("bellevue", "encode", IMAGES / "gradient16.png", "fresh.btga")
        self.output_of("bellevue", "decode", "fresh.btga", "fresh.ppm")
        self.output_of("bellevue", "decode", IMAGES / "gradient16.btga", "stored.ppm")
        stored = (self.scratch / "stored.ppm").read_bytes()
        self.assertEqual(stored.split()[3], b"65535")
        self.assertEqual(stored, (self.scratch / "fresh.ppm").read_bytes())
