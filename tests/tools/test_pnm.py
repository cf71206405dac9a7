"""PBM, PGM, PPM and PAM."""

import itertools
from pathlib import Path

import numpy as np

from image_files import noise, pnm, raster
from program_test import ProgramTest, read_with_pillow


class Reading(ProgramTest):
    def test_any_maxval(self):
        for maxval, channels in itertools.product((1, 100, 255, 256, 1023, 65535), (1, 2, 3, 4)):
            samples = noise(5, 4, channels, maxval)
            expected = np.floor(samples * (255 if maxval < 256 else 65535) / maxval + 0.5)
            self.assert_reads(pnm(samples, maxval), expected)
            if channels in (1, 3):
                self.assert_reads(pnm(samples, maxval, plain=True), expected)

    def test_line_ends_with_pixels_that_look_like_them(self):
        for newline, channels, first in itertools.product(("\n", "\r\n", "\r"), (3, 4), b"\n\r #"):
            with self.subTest(newline=newline, channels=channels, first=first):
                pixels = noise(3, 2, channels)
                pixels[0, 0] = first
                self.assert_reads(pnm(pixels, newline=newline), pixels)

    def test_headers_as_people_write_them(self):
        pixels = np.array([[[10], [32]], [[35], [13]]])
        for header in (b"P5 2 2 255 ", b"P5\t2\t2\t255\n", b"P5#a\n2#b\n#c\n\n2 # d\r255\n",
                       b"P5\n2 2\n255 \n", b"P5\n2 2\n255 # made by hand\r\n", b"P5 2 2 255#\n",
                       b"\xef\xbb\xbfP5\n02 002\n0255\n",
                       b"P5\n# caf\xe9" + b"x" * 9999 + b"\n2 2 255\n",
                       b"P7\nHEIGHT 2\n\nWIDTH 2\nMAXVAL 255\nDEPTH 1\nENDHDR\n"):
            with self.subTest(header=header[:40]):
                self.assert_reads(header + raster(pixels), pixels)
        self.assert_reads(pnm(pixels) + b"\n", pixels)
        self.assert_reads(b"P2 2 2 255 10 32 # note\r\n35\t13", pixels)

    def test_bitmaps(self):
        bits = noise(11, 3, 1, top=1)
        digits = "".join(map(str, bits.flat)).encode()
        self.assert_reads(b"P1\n11 3\n" + digits, 255 - 255 * bits)
        self.assert_reads(b"P4\n11 3\n" + np.packbits(bits[..., 0], axis=1).tobytes(),
                          255 - 255 * bits)
        self.assert_reads(b"P7\nWIDTH 11\nHEIGHT 3\nDEPTH 1\nMAXVAL 1\nTUPLTYPE BLACKANDWHITE\n"
                          b"ENDHDR\n" + raster(bits), 255 * bits)

    def test_what_follows_the_image_is_noted(self):
        pixels = noise(2, 2, 3)
        self.assert_reads(pnm(pixels) * 2, pixels, note="several images")
        self.assert_reads(pnm(pixels) + b"junk", pixels, note="last 4 bytes")

    def test_every_cut_is_refused(self):
        for file in (pnm(noise(2, 1, 3)), b"P4 9 1\n\0\0", b"P2 2 1 9 1 2"):
            for size in range(1, len(file)):
                self.assert_refuses(file[:size], "truncated")

    def test_causes_are_named(self):
        for file, cause in [(b"P5 1 1 0\n\0", "maxval is 0"), (b"P5 1 1 65536\n\0\0", "maxval"),
                            (b"P5 1 1 9\n\x0a", "above the maxval"), (b"P1 1 1 2", "above"),
                            (b"P6 -1 1 255\n", 'width.*"-1"'), (b"P6 0 1 255\n", "cannot be 0"),
                            (b"P6 65536 1 255\n", "65535 a side"),
                            (b"P6 4294967297 1 255\n", "a side"),
                            (b"P6 1 " + b"9" * 30 + b" 255\n", "height"),
                            (b"P6 65535 65535 255\n", "1073741824 pixels"),
                            (b"P6 32768 32768 255\n", "truncated"),
                            (b"P3 1 1 255 1 2.5 3", '"2.5"'),
                            (b"P7\nDEPTH 4\nTUPLTYPE CMYK\nENDHDR\n", "CMYK"),
                            (b"P7\nDEPTH 5\nENDHDR\n", "depth 5"), (b"P7\nSIZE 1\n", '"SIZE"'),
                            ("P2 1 1 9 1".encode("utf-16"), "UTF-16")]:
            with self.subTest(file):
                self.assert_refuses(file, cause)


class Writing(ProgramTest):
    def test_exact_bytes(self):
        for channels, name, magic in [(1, "a.pgm", b"P5"), (3, "a.ppm", b"P6"),
                                      (3, "a.pnm", b"P6")]:
            for maxval in (255, 65535):
                samples = noise(3, 2, channels, maxval)
                self.encode(pnm(samples, maxval))
                self.bellevue("decode", "image.btga", name)
                self.assertEqual(Path(name).read_bytes(),
                                 b"%s\n3 2\n%d\n" % (magic, maxval) + raster(samples, maxval))

    def test_channels_change_only_where_nothing_is_lost(self):
        grey = noise(3, 2, 1)
        self.encode(pnm(np.concatenate([grey] * 3 + [grey * 0 + 255], axis=2)))
        self.bellevue("decode", "image.btga", "a.pgm")
        self.assert_pixels(read_with_pillow("a.pgm"), grey)
        self.encode(pnm(grey))
        self.bellevue("decode", "image.btga", "a.ppm")
        self.assert_pixels(read_with_pillow("a.ppm"), np.tile(grey, 3))

    def test_loss_has_to_be_asked_for(self):
        pixels = noise(3, 2, 4)
        self.encode(pnm(pixels))
        self.assert_fails("transparency.*--alpha ignore", "decode", "image.btga", "a.ppm")
        self.assert_fails("colour", "decode", "image.btga", "a.pgm", "--alpha", "ignore")
        self.bellevue("decode", "image.btga", "a.ppm", "--alpha", "ignore")
        self.assert_pixels(read_with_pillow("a.ppm"), pixels[..., :3])
