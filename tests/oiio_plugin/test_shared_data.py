"""oiiotool on public photographs, textures and TGA files."""

import os
import re
import sys
import unittest
from pathlib import Path

import core
from common import Case, load, psnr

SHARED = Path(os.environ["BELLEVUE_SHARED_DIR"])


class SharedData(Case):
    @classmethod
    def setUpClass(cls):
        if not SHARED.is_dir():
            stop = AssertionError if os.environ.get("CI") else unittest.SkipTest
            raise stop("the test images are not in BELLEVUE_SHARED_DIR")

    def test_photographs_there_and_back(self):
        photos = sorted((SHARED / "images/photos").glob("*.png"))[::4]
        self.assertTrue(photos)
        there, back = ["--compression", "bellevue:85"], []
        for photo in photos:
            there += [photo, "-o", f"{photo.stem}.btga", "-o:fileformatname=bellevue",
                      f"{photo.stem}.tga"]
            back += [f"{photo.stem}.tga", "-o", photo.name]
        self.with_plugin("oiiotool", *there)
        self.with_plugin("oiiotool", *back)
        for photo in photos:
            self.assert_pixels(load(photo.name), core.read(f"{photo.stem}.btga").pixels)
            self.assertGreater(psnr(load(photo.name), load(photo)), 33)
            self.assertLess(Path(f"{photo.stem}.tga").stat().st_size, photo.stat().st_size / 3)

    def test_a_sprite_keeps_the_colour_under_transparent_pixels(self):
        sprite = SHARED / "images/textures/sprite_gbot.png"
        self.launch("oiiotool", "--no-autopremult", sprite, "--compression", "bellevue", "-o",
                    "a.tga", "a.tga", "-o", "back.png")
        self.assert_pixels(core.read("a.tga").pixels, load(sprite))
        self.assert_pixels(load("back.png"), load(sprite))

    def test_real_tga_files_read_the_same_under_the_launcher(self):
        files = sorted((SHARED / "tga").rglob("*.[tT][gG][aA]"))
        # For this one OpenImageIO reads past its palette, so the pixels differ from run to run.
        files.remove(SHARED / "tga/image-rs/cmap_offset.tga")
        script = ("import hashlib, sys, OpenImageIO as oiio\n"
                  "for name in sys.argv[1:]:\n"
                  "    reader = oiio.ImageInput.open(name)\n"
                  "    pixels = reader and reader.read_image('uint8')\n"
                  "    print(name, oiio.geterror() if reader is None else reader.geterror(),\n"
                  "          reader and reader.spec().serialize(),\n"
                  "          pixels is not None and hashlib.sha1(pixels).hexdigest())\n")
        without = self.run_program(sys.executable, "-c", script, *files)
        self.assertGreater(without.count("uint8"), 30)
        self.assertEqual(self.launch(sys.executable, "-c", script, *files), without)

    def test_frames_there_and_back(self):
        sources = [SHARED / "reports" / name
                   for name in ("hdr.exr", "meta.exr", "rgbz.exr", "plate.dpx")]
        sources += [SHARED / "images/hdr-cases" / name
                    for name in ("AllHalfValues.exr", "WideFloatRange.exr", "t07.exr")]
        there, back = [], []
        for source in sources:
            there += [source, "-o", f"{source.stem}.btga"]
            back += [f"{source.stem}.btga", "--compression", "zip", "-o", source.name]
        self.with_plugin("oiiotool", *there)
        self.with_plugin("oiiotool", *back)

        def listing(*paths):
            lines = self.run_program("iinfo", "-v", "--hash", *paths).splitlines()
            return [line.split(" : ")[-1].strip() for line in lines
                    if not re.search("Software|ImageHistory|compression|DateTime", line)]
        self.assertEqual(listing(*[source.name for source in sources]), listing(*sources))

    def test_a_deep_image_is_refused_by_name(self):
        said = self.with_plugin("iconvert", SHARED / "images/hdr-cases/Trunks.exr", "a.btga",
                                status=None)
        self.assertIn("deep", said)
        self.assertFalse(Path("a.btga").exists())
