"""Notes, warnings, --strict and --salvage."""

import re
from pathlib import Path

import numpy as np

from image_files import bgr, noise, picture, png, pnm, tga, with_extension
from program_test import ProgramTest, read_with_pillow, write

PIXELS = noise(6, 5, 3)
TWO_FRAMES = pnm(PIXELS) * 2
WITH_JUNK = pnm(PIXELS) + b"junk"


class Reports(ProgramTest):
    def test_quiet_keeps_warnings_and_the_summary_counts_them(self):
        write("in/frames.ppm", TWO_FRAMES)
        write("in/junk.ppm", WITH_JUNK)
        self.assertRegex(self.bellevue("encode", "in", "out"), b"Encoded 2 .* 1 with a warning")
        self.assertIn("junk.ppm: note: ", self.messages)
        self.assertEqual(self.bellevue("encode", "in", "out", "--quiet"), b"")
        self.assertRegex(self.messages, "^[^\n]*frames.ppm: warning: [^\n]*several[^\n]*\n$")

    def test_strict_refuses_either_and_replaces_nothing(self):
        old = write("old.tga", b"precious")
        for file in (TWO_FRAMES, WITH_JUNK):
            self.assert_fails("--strict: it", "encode", write("a", file), old, "--strict",
                              "--quiet")
        self.assertEqual(old.read_bytes(), b"precious")
        self.encode(with_extension(tga(PIXELS), b"author"), "--strict")
        self.assert_fails("--strict.*text", "decode", "image.btga", "a.ppm", "--strict")
        self.bellevue("decode", "image.btga", "a.ppm", "--strict", "--strip")

    def test_lone_q_says_what_it_did(self):
        self.encode(png(PIXELS), "-q", "80")
        self.assertRegex(self.messages, "classic profile.*quantizer of 80.*--quality")
        self.assertEqual(self.info("image.btga")["quantizer"], 80)
        for more in (["--profile", "classic"], ["-l", "2"]):
            self.encode(png(PIXELS), "-q", "80", *more)
            self.assertEqual(self.messages, "")

    def test_lone_r_says_that_it_is_lossy_and_not_recursive(self):
        self.encode(png(PIXELS), "-r")
        self.assertRegex(self.messages, "classic profile, which is lossy; folders")
        self.encode(png(PIXELS), "-r", "--profile", "classic")
        self.assertEqual(self.messages, "")


class Premultiplied(ProgramTest):
    def store(self, pixel):
        """Without the record, as a plug-in writes it."""
        self.encode(with_extension(tga(bgr(np.array([[pixel]])), descriptor=8), alpha=4), "--strip")
        return Path("image.btga").rename("a.tga")

    def test_in_place_gives_straight_alpha(self):
        self.bellevue("decode", "--in-place", self.store([78, 39, 20, 100]))
        self.assert_pixels(read_with_pillow("a.tga"), np.array([[[199, 99, 51, 100]]]))

    def test_clipping_is_a_warning_and_never_happens_in_place(self):
        self.bellevue("decode", self.store([200, 39, 20, 100]), "b.tga", "--quiet")
        self.assertIn("warning: straight alpha clips", self.messages)
        self.assert_fails("left as it is.*clips", "decode", "--in-place", "a.tga")
        self.bellevue("decode", "--in-place", "a.tga", "--alpha", "keep")
        self.assert_pixels(read_with_pillow("a.tga"), np.array([[[200, 39, 20, 100]]]))


class Preview(ProgramTest):
    """A lossless image of 4 MP ends with one."""

    def test_it_is_verified_and_stands_in_for_a_lost_tile(self):
        pixels = np.tile(picture(2048, 500, 1), (5, 1, 1))[:2048]
        self.encode(pnm(pixels), "--effort", "1")
        sound = Path("image.btga").read_bytes()
        for name, at in [("preview.tga", len(sound) * 995 // 1000), ("tile.tga", len(sound) // 2)]:
            write(name, sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1:])
            self.assert_fails("damaged", "verify", name)
        self.assert_pixels(self.decoded("preview.tga"), pixels)
        self.bellevue("decode", "tile.tga", "a.pgm", "--salvage", status=1)
        self.assertIn("is damaged, and is filled from 1/8 of its size", self.messages)
        self.assertLess(abs(read_with_pillow("a.pgm") - pixels).max(), 80)


class Salvage(ProgramTest):
    pixels = picture(600, 600)

    def setUp(self):
        super().setUp()
        self.encode(pnm(self.pixels))
        file = bytearray(Path("image.btga").read_bytes())
        file[len(file) // 2] ^= 1
        write("bad.tga", file)

    def test_intact_tiles_are_exact_and_the_others_are_listed(self):
        self.assert_fails("damaged", "decode", "bad.tga", "a.png")
        self.bellevue("decode", "bad.tga", "a.png", "--salvage", "--quiet", status=1)
        (line,) = self.messages.splitlines()
        self.assertRegex(line, r"warning: the tile at \d+,\d+ \(\d+x\d+\) is damaged")
        x, y, width, height = map(int, re.findall(r"\d+", line.partition("tile")[2])[:4])
        wrong = (read_with_pillow("a.png") != self.pixels).any(axis=2)
        self.assertTrue(wrong[y:y + height, x:x + width].any())
        wrong[y:y + height, x:x + width] = False
        self.assertFalse(wrong.any())

    def test_sound_file_is_a_success(self):
        self.assert_pixels(self.decoded("image.btga", "--salvage"), self.pixels)

    def test_salvaged_file_never_counts_as_done(self):
        for _ in range(2):
            self.assertRegex(self.bellevue("decode", "bad.tga", "out/", "--salvage", "--resume",
                                           status=1), b"Decoded 0 files. 1 damaged and salvaged")

    def test_damaged_file_is_not_replaced(self):
        self.assert_fails("--in-place", "decode", "bad.tga", "--salvage", "--in-place", status=2)
        self.assert_fails("--strict", "decode", "bad.tga", "a.png", "--salvage", "--strict")
