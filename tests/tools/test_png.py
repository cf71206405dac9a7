"""PNG of every kind, and its metadata."""

import itertools
import struct
import zlib
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms

from image_files import chunk, noise, png, png_chunks
from program_test import ProgramTest, read_with_pillow, write

EXIF = b"II*\0\x08\0\0\0\1\0\x12\1\3\0\1\0\0\0\6\0" + bytes(6)


class Pixels(ProgramTest):
    def test_every_colour_type_and_depth(self):
        kinds = [(1, 1), (1, 2), (1, 4), *itertools.product((1, 2, 3, 4), (8, 16))]
        for (channels, depth), interlaced in itertools.product(kinds, (False, True)):
            with self.subTest(channels=channels, depth=depth, interlaced=interlaced):
                top = 2**depth - 1
                samples = noise(19, 11, channels, top)
                self.assert_reads(png(samples, depth, interlaced=interlaced),
                                  samples * max(255 // top, 1))

    def test_interlaced_with_empty_passes(self):
        for width, height in itertools.product((1, 2, 4, 5), (1, 2, 3, 5)):
            self.assert_reads(png(noise(width, height, 3), interlaced=True),
                              noise(width, height, 3))

    def test_palettes_with_and_without_transparency(self):
        for depth, interlaced in itertools.product((1, 2, 4, 8), (False, True)):
            colors = noise(2**depth, 1, 4)[0]
            colors[-1, 3] = 255
            indices = noise(13, 9, 1, 2**depth - 1)
            palette = chunk(b"PLTE", bytes(list(colors[:, :3].flat)))
            alphas = chunk(b"tRNS", bytes(list(colors[:-1, 3])))
            expected = colors[indices[..., 0]]
            self.assert_reads(png(indices, depth, 3, interlaced, palette), expected[..., :3])
            self.assert_reads(png(indices, depth, 3, interlaced, palette + alphas), expected)

    def test_transparent_colour(self):
        for channels, depth in [(1, 2), (1, 8), (1, 16), (3, 8), (3, 16)]:
            top = 2**depth - 1
            samples = noise(7, 7, channels, top)
            key = samples[3, 3]
            alpha = np.any(samples != key, axis=2, keepdims=True) * top
            self.assert_reads(png(samples, depth,
                                  before=chunk(b"tRNS", key.astype(">u2").tobytes())),
                              np.concatenate([samples, alpha], axis=2) * max(255 // top, 1))

    def test_written_files(self):
        for channels in (1, 2, 3, 4):
            self.encode(png(noise(9, 5, channels)))
            self.bellevue("decode", "image.btga", "back.png")
            self.assert_pixels(read_with_pillow("back.png"), noise(9, 5, channels))
            deep = noise(9, 5, channels, 65535)
            self.encode(png(deep, 16))
            self.bellevue("decode", "image.btga", "back.png")
            self.assert_reads(Path("back.png").read_bytes(), deep)


class Metadata(ProgramTest):
    pixels = noise(4, 4, 3)

    def round_trip(self, **chunks):
        self.encode(png(self.pixels, **chunks))
        self.bellevue("decode", "image.btga", "back.png")
        self.assertEqual(self.messages, "")
        return png_chunks(Path("back.png").read_bytes())

    def test_icc_profile(self):
        real = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
        for profile in (real, b"not one that libpng would take"):
            self.round_trip(before=chunk(b"iCCP", b"name\0\0" + zlib.compress(profile)))
            with Image.open("back.png") as image:
                self.assertEqual(image.info["icc_profile"], profile)
        self.bellevue("decode", "image.btga", "back.tga")
        self.assertRegex(self.messages, "TGA has no place.*ICC profile")
        self.bellevue("decode", "image.btga", "back.tga", "--strip")
        self.assertEqual(self.messages, "")

    def test_text_exif_and_xmp_even_after_the_pixels(self):
        xmp = chunk(b"iTXt", b"XML:com.adobe.xmp\0\0\0\0\0<x/>")
        chunks = self.round_trip(
            before=chunk(b"tEXt", b"Author\0Zo\xeb"),
            after=chunk(b"zTXt", b"Title\0\0" + zlib.compress(b"a\nb")) + chunk(b"eXIf", EXIF) + xmp
            + chunk(b"iTXt", b"Description\0\1\0ja\0x\0" + zlib.compress("画像".encode())))
        self.assertIn((b"eXIf", EXIF), chunks)
        self.assertEqual(self.info("image.btga")["orientation"], 6)
        with Image.open("back.png") as image:
            self.assertEqual(image.text, {"Author": "Zoë", "Title": "a\nb", "Description": "画像",
                                          "XML:com.adobe.xmp": "<x/>"})

    def test_colour_and_resolution_chunks(self):
        for name, data in [(b"sRGB", b"\0"), (b"gAMA", struct.pack(">I", 55556)),
                           (b"gAMA", struct.pack(">I", 100000)), (b"cICP", b"\x09\x10\0\1"),
                           (b"cHRM", struct.pack(">8I", *range(31270, 31278))),
                           (b"pHYs", struct.pack(">IIB", 11811, 2835, 1))]:
            chunks = self.round_trip(before=chunk(name, data))
            self.assertEqual(chunks[1:-2], [(name, data)])

    def test_animation_is_noted(self):
        self.assert_reads(png(self.pixels, before=chunk(b"acTL", bytes(8))), self.pixels,
                          note="animated")

    def test_limit_counts_all_chunks_after_inflating(self):
        file = png(self.pixels, after=chunk(b"zTXt", b"a\0\0" + zlib.compress(b"x" * 600)) * 2)
        self.assert_refuses(file, "past the limit of 1000 bytes", "--max-metadata", "1k")
        self.assert_reads(file, self.pixels, "--max-metadata", "2k")
        self.assert_reads(file, self.pixels, "--max-metadata", "1k", "--strip")

    def test_bomb(self):
        bomb = chunk(b"iCCP", b"a\0\0" + zlib.compress(bytes(65 << 20), 1))
        self.assert_refuses(png(self.pixels, before=bomb), "past the limit of 67108864 bytes")


class Damage(ProgramTest):
    def test_cuts_and_flipped_bits_give_an_error(self):
        file = png(noise(3, 3, 1), interlaced=True, before=chunk(b"tRNS", b"\0\1"))
        for at in range(4, len(file)):
            self.assert_refuses(file[:at], "truncated")
            flipped = file[:at] + bytes([file[at] ^ 1]) + file[at + 1:]
            self.assert_fails("^bellevue: input: .", "encode", write("input", flipped), "out.tga")

    def test_sizes(self):
        pixels = noise(2, 2, 3)
        self.assert_refuses(png(pixels, size=(30000, 30000)), "too little data")
        self.assert_refuses(png(pixels, size=(2, 3)), "damaged")
        self.assert_refuses(png(pixels, size=(65536, 1)), "65535 a side")
        self.assert_refuses(png(pixels, size=(0, 1)), "cannot be 0")

    def test_damaged_metadata_can_be_left_out(self):
        file = png(noise(2, 2, 3), before=chunk(b"iCCP", b"a\0\0junk"))
        self.assert_refuses(file, "iCCP chunk is damaged.*--strip")
        self.assert_reads(file, noise(2, 2, 3), "--strip")
