"""A PNG's palette, on its way to a Bellevue file and back."""

import itertools
import struct
from pathlib import Path

import numpy as np
from PIL import Image

import bellevue
from image_files import chunk, noise, picture, png, png_chunks
from program_test import ProgramTest, needs_openexr, read_with_pillow, write

COLORS = np.random.default_rng(0).integers(0, 256, (256, 3), np.uint8)
INDICES = noise(16, 12, 1, 15)


def indexed(indices, colors=COLORS, alphas=b"", depth=8, interlaced=False, more=b""):
    return png(indices, depth, 3, interlaced, chunk(b"PLTE", colors.tobytes())
               + (chunk(b"tRNS", alphas) if alphas else b"") + more)


def header_chunks(file):
    """Without the flag of interlacing."""
    return [(name, data[:12] if name == b"IHDR" else data) for name, data in png_chunks(file)
            if name != b"IDAT"]


class Palettes(ProgramTest):
    def assert_comes_back(self, file, *options):
        self.encode(file, "--strict", *options)
        self.bellevue("decode", "image.btga", "back.png", "--strict")
        self.assertEqual(header_chunks(Path("back.png").read_bytes()), header_chunks(file))
        self.assert_pixels(read_with_pillow("back.png"), read_with_pillow("input"))

    def mode_of(self, path):
        with Image.open(path) as image:
            return image.mode

    def cost(self, file):
        self.encode(file, "--strip")
        stripped = Path("image.btga").stat().st_size
        self.assert_comes_back(file)
        return Path("image.btga").stat().st_size - stripped

    def test_every_depth_with_unused_and_repeated_entries(self):
        for depth, interlaced, alphas in itertools.product((1, 2, 4, 8), (False, True),
                                                           (b"", b"\0", b"\xff\x80")):
            entries = COLORS[:2**depth]
            for colors, top in [(entries, 2**depth - 1), (entries, 2**depth // 3),
                                (entries // 200, 2**depth - 1), (entries[:max(depth, 2)], 1)]:
                with self.subTest(depth=depth, interlaced=interlaced, alphas=alphas, top=top):
                    self.assert_comes_back(indexed(noise(37, 21, 1, top), colors, alphas, depth,
                                                   interlaced))

    def test_chunks_in_terms_of_it(self):
        self.assert_comes_back(png(INDICES, 4, 3, before=b"".join(chunk(*each) for each in [
            (b"gAMA", struct.pack(">I", 55556)), (b"sBIT", b"\5\6\5"),
            (b"PLTE", COLORS[:16].tobytes()), (b"tRNS", b"\7"), (b"bKGD", b"\3"),
            (b"hIST", bytes(range(32)))])))

    def test_it_costs_little(self):
        indices = picture(300, 200, 1)
        ramp = np.repeat(np.arange(256, dtype=np.uint8)[:, None], 3, axis=1)
        self.assertLess(self.cost(indexed(noise(64, 64, 1), ramp)), 70)
        self.assertLess(self.cost(indexed(noise(64, 64, 1))), 330)
        self.assertLess(self.cost(indexed(INDICES, np.vstack([COLORS[:16], 0 * COLORS[16:]]))), 90)
        # Then the indices are all that there is.
        blank = indexed(indices, 0 * COLORS)
        self.assertLess(self.cost(blank), 1.01 * len(blank))

    def test_it_stays_while_the_pixels_do(self):
        for options in ("--target-size 1M", "--format-version 1", "--bits 8", "--channels R,G,B"):
            self.assert_comes_back(indexed(INDICES), *options.split())
        self.bellevue("encode", "image.btga", "again.btga", "--effort", "1", "--strict")
        self.bellevue("decode", "again.btga", "again.png", "--strict")
        self.assert_pixels(read_with_pillow("again.png"), INDICES)

    def test_it_is_never_lost_in_silence(self):
        file = indexed(INDICES, alphas=b"\0")
        for options in ("--quality 80", "--bits 16", "--alpha ignore", "--channels B,G,R",
                        "--max-metadata 500"):
            self.assert_refuses(file, "--strict.*palette", "--strict", *options.split())
        self.encode(file)
        for options in ("a.png --scale 2", "a.png --region 0,0,9,9", "a.png --bits 16", "a.tga",
                        "a.pam", "a.png --exposure 1"):
            self.assert_fails("--strict.*palette", "decode", "image.btga", *options.split(),
                              "--strict")
        self.bellevue("decode", "image.btga", "a.png", "--strip", "--strict")
        self.assertEqual(self.mode_of("a.png"), "RGBA")

    @needs_openexr
    def test_openexr_has_no_place_for_it(self):
        self.encode(indexed(INDICES))
        self.bellevue("decode", "image.btga", "a.exr")
        self.assertIn("palette is left out", self.messages)

    def test_one_that_another_program_copied_changes_no_pixel(self):
        self.encode(indexed(INDICES, COLORS // 200))
        palette = bellevue.info("image.btga").attachments["png-palette"]
        own = self.decoded()
        for pixels, record in [(noise(16, 12, 3), palette), (own[1:], palette),
                               (own[..., :1], palette), (own, palette[:-1]), (own, palette[:9]),
                               (own, b"\3" + palette[1:])]:
            metadata = bellevue.Metadata(attachments={"png-palette": record})
            write("copy.btga", bellevue.encode(pixels.astype(np.uint8), metadata=metadata))
            self.bellevue("decode", "copy.btga", "a.png")
            self.assertIn("palette is left out, since it no longer fits", self.messages)
            self.assert_pixels(read_with_pillow("a.png"), pixels)

    def test_an_index_outside_it(self):
        self.encode(indexed(INDICES, COLORS[:9]))
        self.assertIn("palette is left out, since some pixels lie outside it", self.messages)
        self.bellevue("decode", "image.btga", "a.png", "--strict")
        self.assertEqual(self.mode_of("a.png"), "RGB")

    def test_comparing_and_describing_say_nothing_of_it(self):
        path = write("a.png", indexed(INDICES))
        for arguments in (("info", path), ("compare", path, path)):
            self.bellevue(*arguments)
            self.assertEqual(self.messages, "")
