"""OpenImageIO's own programs, with the plug-in on their path but without the launcher."""

import unittest
from pathlib import Path

import numpy as np
from PIL import Image

import core
from common import BUILD, Case, load, picture, psnr, save

COMMAND_LINE = BUILD / "bin/bellevue"


class Tools(Case):
    def test_oiiotool_writes_by_extension_or_format_name_and_reads_tga(self):
        save("in.png", picture())
        self.with_plugin("oiiotool", "in.png", "--compression", "bellevue:85", "-o", "a.btga",
                         "-o:fileformatname=bellevue", "a.tga", "-o", "ordinary.tga")
        self.assertEqual(Path("a.tga").read_bytes(), Path("a.btga").read_bytes())
        self.assertEqual(core.read("a.tga").settings["quality"], 85)
        self.assert_pixels(load("ordinary.tga"), picture())

        self.with_plugin("oiiotool", "a.tga", "-o", "back.png", "-o", "back.tif", "-o", "b.btga")
        for pixels in (load("back.png"), load("back.tif"), core.read("b.btga").pixels):
            self.assert_pixels(pixels, core.read("a.tga").pixels)
        self.assertGreater(psnr(load("back.png"), picture()), 33)

    @unittest.skipUnless(COMMAND_LINE.exists(), "the command line was not built")
    def test_only_a_copy_of_the_very_bytes_keeps_the_record_of_the_original_tga(self):
        save("in.tga", picture(), rle=True)
        self.run_program(COMMAND_LINE, "encode", "in.tga", "a.btga")
        self.assertIn(b"tga-record", Path("a.btga").read_bytes())
        self.with_plugin("iconvert", "a.btga", "copy.btga")
        self.assertEqual(Path("copy.btga").read_bytes(), Path("a.btga").read_bytes())
        self.with_plugin("iconvert", "--caption", "new", "a.btga", "captioned.btga")
        self.with_plugin("oiiotool", "a.btga", "--flip", "-o", "flipped.btga")
        for name in ("captioned.btga", "flipped.btga"):
            self.assertNotIn(b"tga-record", Path(name).read_bytes())

    def test_alpha_is_exact_without_autopremult(self):
        save("in.png", picture(4))
        save("grey.png", picture(2))
        self.with_plugin("oiiotool", "--no-autopremult", "in.png", "-o", "a.btga", "a.btga", "-o",
                         "back.png", "grey.png", "-o", "b.btga", "b.btga", "-o", "grey_back.png")
        self.assert_pixels(core.read("a.btga").pixels, picture(4))
        self.assert_pixels(load("back.png"), picture(4))
        self.assert_pixels(load("grey_back.png"), picture(2))

    def test_other_formats_bring_their_metadata_but_not_their_compression(self):
        exif = Image.Exif()
        exif.update({271: "Acme", 274: 6})
        save("in.jpg", picture(), exif=exif, quality=60)
        save("in.tif", picture(), compression="jpeg")
        self.with_plugin("oiiotool", "in.jpg", "-o", "jpeg.btga", "jpeg.btga", "-o", "back.jpg",
                         "-o:type=half:tile=16x16", "in.exr", "in.exr", "-o", "exr.btga",
                         "in.tif", "--compression", "bellevue", "-o:type=uint8", "tiff.btga")
        for name in ("jpeg.btga", "tiff.btga"):
            self.assertEqual(core.read(name).settings["quality"], 100, name)
        self.assertRegex(self.with_plugin("iinfo", "-v", "exr.btga"), "(?s)half.*quality: 100")
        self.assertEqual(core.read("jpeg.btga").orientation, 6)
        with Image.open("back.jpg") as back:
            self.assertEqual((back.getexif()[271], back.getexif()[274]), ("Acme", 6))

    def test_iinfo_idiff_and_maketx(self):
        core.write("a.tga", picture(4), texts={"Description": "a caption"})
        save("ordinary.tga", picture(4))
        information = self.with_plugin("iinfo", "-v", "a.tga")
        self.assertIn("67 x   45, 4 channel, uint8 bellevue", information)
        self.assertIn('ImageDescription: "a caption"', information)
        self.with_plugin("oiiotool", "--no-autopremult", "ordinary.tga", "-o", "converted.btga")
        self.assertIn("PASS", self.with_plugin("idiff", "converted.btga", "ordinary.tga"))

        core.write("b.tga", picture())
        self.with_plugin("maketx", "b.tga", "-o", "b.tx")
        self.assert_pixels(load("b.tx"), picture())

    def test_mip_levels_can_be_copied_to_a_texture(self):
        core.write("a.tga", picture())
        self.with_plugin("oiiotool", "--iconfig", "bellevue:mipmap", "1", "a.tga", "-o", "a.exr")
        self.assertIn("67x45 34x23 17x12 9x6 5x3 3x2 2x1 1x1",
                      self.run_program("iinfo", "-a", "-v", "a.exr"))

    def test_a_damaged_tga_fails_with_bellevues_reason(self):
        core.write("a.tga", picture())
        Path("a.tga").write_bytes(Path("a.tga").read_bytes()[:1000])
        with self.assertRaises(ValueError) as reason:
            core.read("a.tga")
        for command in (("oiiotool", "a.tga", "-o", "b.png"), ("iconvert", "a.tga", "c.png")):
            self.assertIn(str(reason.exception), self.with_plugin(*command, status=None))

    @unittest.skipUnless(COMMAND_LINE.exists(), "the command line is not built")
    def test_the_command_line_reads_and_writes_the_same_files(self):
        save("in.png", picture(4))
        save("in.tga", picture(4), id_section=b"an ID")
        self.run_program(COMMAND_LINE, "encode", "in.tga", "theirs.tga")
        self.with_plugin("oiiotool", "in.tga", "-o", "associated.btga", "--no-autopremult",
                         "theirs.tga", "-o", "back.tga", "in.png", "--caption", "Zürich", "-o",
                         "ours.btga")
        self.assert_pixels(load("back.tga"), picture(4))
        self.assertEqual(Path("back.tga").read_bytes()[18:23], b"an ID")

        self.run_program(COMMAND_LINE, "decode", "ours.btga", "ours.png")
        self.assert_pixels(load("ours.png"), picture(4))
        with Image.open("ours.png") as image:
            self.assertEqual(image.text["Description"], "Zürich")
        self.run_program(COMMAND_LINE, "decode", "associated.btga", "straight.png")
        mostly_opaque = picture(4)[..., 3] >= 128
        np.testing.assert_allclose(load("straight.png")[mostly_opaque], picture(4)[mostly_opaque],
                                   0, 2)
