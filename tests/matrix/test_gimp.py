"""GIMP as the writer and as the reader, beside the command line and OpenImageIO."""

from pathlib import Path

import numpy as np
from PIL import ImageCms

from image_files import chunk, png
from pictures import GimpTest
from session import GIMP3, Gimp as Session
from sources import (CODED, COLOURS, SOURCES, MatrixTest, bellevue, chunks_of, gamma_chunk,
                     oiiotool, see, texts, tga_with)

GREY = np.full((4, 4, 3), 128)


class Gimp(MatrixTest, GimpTest):
    def load(self, name):
        return self.gimp.load(Path(name).resolve())

    def load_as_a_user(self, *names):
        """GIMP 3.0 forgets where an image came from if a script loaded it."""
        if not GIMP3:
            return [self.load(name) for name in names]
        self.gimp.kill()
        type(self).gimp = Session(self.home, files=[Path(name).resolve() for name in names])
        self.log_start = 0
        images = sorted(self.gimp.images())
        self.assertEqual(len(images), len(names))
        return images

    def export(self, image, name="gimp.btga", **options):
        return self.gimp.export(image, Path(name).resolve(), **options)

    def opened(self, file):
        Path("a.png").write_bytes(file)
        bellevue("encode", "a.png", "a.btga")
        return self.load("a.btga")

    def in_srgb(self, image):
        """Converts the image as a user would, and returns a pixel of the export."""
        profile = Path("srgb.icc").resolve()
        profile.write_bytes(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
        self.gimp.call("gimp-image-convert-color-profile-from-file", image,
                       profile if GIMP3 else profile.as_uri(), 1, 0)
        return see(self.export(image))[0][0, 0]

    def test_files_that_gimps_own_loaders_opened(self):
        for name, image in zip(COLOURS, self.load_as_a_user(*COLOURS)):
            with self.subTest(name):
                result = self.export(image)
                self.assert_same_picture(result, name)
                bellevue("decode", result, "back" + Path(name).suffix)
                self.assert_same_picture("back" + Path(name).suffix, name)

    def test_files_from_the_other_writers(self):
        # GIMP is slow, and the two writers store the rest alike.
        stored_otherwise = ["linear.png", "oblong.png", "unitless.png", "texts.png", "texts.tga",
                            "gamma-alpha.tga", "untagged-alpha.tga"]
        oiiotool(*[word for name in stored_otherwise for word in (name, "-o", f"{name}.oiio.btga")])
        for name in SOURCES:
            bellevue("encode", name, f"{name}.cli.btga")
            for writer in ("cli", "oiio") if name in stored_otherwise else ("cli",):
                with self.subTest(name, writer=writer):
                    result = self.export(self.load(f"{name}.{writer}.btga"),
                                         premultiplied=int(writer == "oiio"))
                    self.assert_same_picture(result, name)

    def test_a_second_export_is_like_the_first(self):
        (image,) = self.load_as_a_user("untagged.tga")
        for name in ("first.btga", "second.btga"):
            self.assert_same_picture(self.gimp.save(image, Path(name).resolve()), "untagged.tga")

    def test_resolution(self):
        bellevue("encode", "oblong.png", "a.btga")
        image = self.load("a.btga")
        np.testing.assert_allclose(self.gimp.call("gimp-image-get-resolution", image), (300, 72),
                                   0, 0.01)
        self.gimp.call("gimp-image-set-resolution", image, 254, 254)
        self.assertEqual(texts(self.export(image, include_comment=0)), {"PixelsPerMetre": "10000"})

    def test_gamma_and_code_points_are_shown_and_go_when_converted(self):
        display_p3 = chunk(b"cICP", bytes(CODED["srgb_p3d65_scene"]))
        # 128 / 255 to the power 1.8 is 0.289, which is 146 in sRGB.
        for tag, colour, right in ((gamma_chunk(1.8), 128, (146, 146, 146)),
                                   (display_p3, (200, 100, 50), (215, 93, 31))):
            image = self.opened(png(GREY * 0 + colour, before=tag))
            self.assert_same_picture(self.export(image, include_color_profile=0), "a.btga")
            np.testing.assert_allclose(self.in_srgb(image), right, 0, 1)
            self.assertEqual(texts("gimp.btga"), {})

    def test_hdr_code_points_are_reported_and_kept(self):
        image = self.opened(png(GREY, before=chunk(b"cICP", bytes(CODED["pq_rec2020_display"]))))
        self.assert_same_picture(self.export(image, include_comment=0), "a.btga")
        self.assertIn("cICP 9 16 0 1", self.gimp.log.read_text())

    def test_alpha_that_oiiotool_raised_to_a_gamma(self):
        Path("a.tga").write_bytes(tga_with(np.full((4, 4, 4), (200, 200, 200, 128)), (22, 10)))
        oiiotool("a.tga", "-o", "a.btga")
        straight = self.seen(self.load("a.btga"))
        np.testing.assert_allclose(straight[0, 0], (200, 200, 200, 128), 0, 4)

    def test_chunks_that_are_safe_to_copy_are_kept(self):
        image = self.opened(png(GREY, before=chunk(b"sBIT", b"\5\6\5") + chunk(b"grAb", b"1")))
        bellevue("decode", self.export(image), "back.png")
        self.assertEqual(chunks_of("back.png").keys() & {"sBIT", "grAb"}, {"grAb"})

    def test_a_channel_of_data_is_reported_and_stays_one(self):
        oiiotool("--pattern", "constant:color=.2,.3,.4,.25", "8x8", "4", "--chnames", "R,G,B,Z",
                 "-d", "uint8", "--attrib", "bellevue:format_version", "1", "-o", "a.btga")
        image = self.load("a.btga")
        self.gimp.call("gimp-image-crop", image, 4, 4, 0, 0)
        seen = see(self.export(image))[1]
        self.assertEqual((seen["channels"], seen["alpha"]), (("R", "G", "B", "Z"), -1))
        self.assertIn("Z, is not alpha", self.gimp.log.read_text())
