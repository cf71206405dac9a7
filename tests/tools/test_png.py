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

    def test_time_offset_and_intent(self):
        for name, data in [(b"tIME", struct.pack(">H5B", 2020, 1, 2, 3, 4, 5)), (b"sRGB", b"\1"),
                           (b"oFFs", struct.pack(">iiB", 40, -24, 0)),
                           (b"oFFs", struct.pack(">iiB", 40, -24, 1)),
                           (b"pHYs", struct.pack(">IIB", 3, 4, 0))]:
            self.assertEqual(self.round_trip(before=chunk(name, data))[1:-2], [(name, data)])

    def test_a_resolution_that_has_no_place_is_noted_but_stops_nothing(self):
        self.round_trip(before=chunk(b"pHYs", struct.pack(">IIB", 2835, 2835, 1)))
        self.bellevue("decode", "--in-place", Path("image.btga").rename("image.tga"))
        self.assertIn("TGA has no place for its resolution", self.messages)
        self.assert_pixels(read_with_pillow("image.tga"), self.pixels)

    def test_a_profile_for_other_pixels_is_left_out(self):
        icc = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
        icc[16:20] = b"CMYK"
        self.encode(png(self.pixels, before=chunk(b"iCCP", b"a\0\0" + zlib.compress(icc))))
        self.bellevue("decode", "image.btga", "back.png")
        self.assertIn("ICC profile is left out, since it is for CMYK", self.messages)
        self.assertNotIn(b"iCCP", Path("back.png").read_bytes())

    def test_attributes_that_leaked_into_a_png_end_here(self):
        chunks = self.round_trip(before=chunk(b"tEXt", b"bellevue:stored:tune\0visual"))
        self.assertEqual(chunks[1:-2], [])

    def test_limit_counts_all_chunks_after_inflating(self):
        file = png(self.pixels, after=chunk(b"zTXt", b"a\0\0" + zlib.compress(b"x" * 600)) * 2)
        self.assert_refuses(file, "past the limit of 1000 bytes", "--max-metadata", "1k")
        self.assert_reads(file, self.pixels, "--max-metadata", "2k")
        self.assert_reads(file, self.pixels, "--max-metadata", "1k", "--strip")

    def test_bomb(self):
        bomb = chunk(b"iCCP", b"a\0\0" + zlib.compress(bytes(65 << 20), 1))
        self.assert_refuses(png(self.pixels, before=bomb), "past the limit of 67108864 bytes")


class OtherChunks(ProgramTest):
    pixels = noise(4, 4, 3)

    def back(self, *options):
        self.bellevue("decode", "image.btga", "back.png", *options)
        return png_chunks(Path("back.png").read_bytes())[1:-1]

    def test_safe_ones_come_back_on_their_side_of_the_pixels(self):
        before = [(b"sBIT", b"\5\6\5"), (b"bKGD", b"\0\1\0\2\0\xff"), (b"cLLI", bytes(8)),
                  (b"grAb", bytes(range(8))), (b"emPt", b""), (b"grAb", b"again")]
        after = [(b"npTc", bytes(2000)), (b"loXt", b"no text")]
        self.assert_reads(png(self.pixels, before=b"".join(chunk(*each) for each in before),
                              after=b"".join(chunk(*each) for each in after)), self.pixels)
        chunks = self.back()
        self.assertEqual((chunks[:6], chunks[6][0], chunks[7:], self.messages),
                         (before, b"IDAT", after, ""))
        self.assertEqual(len(self.back("--strip")), 1)
        for other in ("back.tga", "back.ppm"):
            self.bellevue("decode", "image.btga", other)
            self.assertRegex(self.messages, "no place.*bKGD, cLLI, emPt, grAb, loXt, npTc, sBIT")

    def test_what_cannot_be_kept_is_noted(self):
        for more, note in [({"before": chunk(b"prIV", b"x")}, "prIV chunk is left out"),
                           ({"before": chunk(b"gAMA", b"x")}, "gAMA chunk.*malformed"),
                           ({"before": chunk(b"sBIT", b"\5")}, "sBIT chunk.*malformed"),
                           ({"before": chunk(b"PLTE", bytes(3))}, "suggested palette")]:
            self.assert_reads(png(self.pixels, **more), self.pixels, note=note)
            self.assertEqual(len(self.back()), 1)
            self.assert_reads(png(self.pixels, **more), self.pixels, "--strip")
        self.assert_reads(png(self.pixels) + b"tail", self.pixels, note="end of the PNG .4 bytes")
        self.assert_reads(png(self.pixels, after=chunk(b"mkBt", bytes(2000))), self.pixels,
                          "--max-metadata", "1k", note="mkBt chunk.*past the limit")
        self.assert_refuses(png(self.pixels, after=chunk(b"NEWs", b"")), "knows its NEWs chunk")

    def test_significant_bits_and_background_follow_the_samples(self):
        self.encode(png(noise(4, 4, 4, 65535), 16, before=chunk(b"sBIT", b"\12\12\6\20")
                        + chunk(b"bKGD", b"\1\1\2\2\xff\xff")))
        self.assertEqual(self.back()[0], (b"sBIT", b"\12\12\6\20"))
        self.assertEqual(self.back("--bits", "8", "--alpha", "ignore")[:2],
                         [(b"sBIT", b"\10\10\6"), (b"bKGD", b"\0\1\0\2\0\xff")])
        self.encode(png(noise(4, 4, 1, 1), 1, 3, before=chunk(b"sBIT", b"\5\6\5")
                        + chunk(b"PLTE", b"abcdef") + chunk(b"tRNS", b"\7")
                        + chunk(b"bKGD", b"\1")))
        self.assertEqual(self.back("--region", "0,0,3,3")[:2],
                         [(b"sBIT", b"\5\6\5\10"), (b"bKGD", b"\0d\0e\0f")])
        self.encode(png(noise(4, 4, 1, 3), 2, before=chunk(b"bKGD", b"\0\1")))
        self.assertEqual(self.back()[0], (b"bKGD", b"\0\x55"))

    def test_significant_bits_are_the_true_depth(self):
        self.encode(png(noise(4, 4, 3, 65535), 16, before=chunk(b"sBIT", b"\12\12\12")))
        self.assertEqual(self.info("image.btga")["attributes"],
                         [{"name": "oiio:BitsPerSample", "type": "int32", "values": [10]}])
        self.assertEqual(self.back()[0], (b"sBIT", b"\12\12\12"))
        self.bellevue("encode", "image.btga", "eight.btga", "--bits", "8")
        self.assertEqual(self.info("eight.btga")["attributes"], [])

    def test_a_scale_does_not_outlive_the_size(self):
        self.encode(png(self.pixels, before=chunk(b"sCAL", b"\x011\x001")))
        self.assertEqual(self.back()[0][0], b"sCAL")
        self.assertEqual(len(self.back("--scale", "2")), 1)
        self.assertIn("sCAL chunk is left out", self.messages)

    def test_lost_frames_are_a_warning(self):
        def animation(frames):
            control = chunk(b"fcTL", struct.pack(">5I2H2B", 0, 4, 4, 0, 0, 1, 1, 0, 0))
            return png(self.pixels, before=chunk(b"acTL", struct.pack(">II", frames, 0)) + control,
                       after=(control + chunk(b"fdAT", bytes(9))) * (frames - 1))

        for options in ((), ("--quiet",), ("--strip",)):
            self.assert_reads(animation(4), self.pixels, *options,
                              note="warning.*animated.*3 other frames are lost")
        self.assertEqual(len(self.back()), 1)
        self.assert_refuses(animation(4), "--strict.*animated", "--strict")
        self.assert_reads(animation(1), self.pixels)


class Damage(ProgramTest):
    def test_a_wrong_checksum_costs_only_its_ancillary_chunk(self):
        pixels = noise(2, 2, 3)
        for name, size in ((b"tEXt", 9), (b"zTXt", 900), (b"grAb", 8)):
            damaged = chunk(name, b"x" * size)[:-4] + bytes(4)
            file = png(pixels, before=damaged + chunk(b"tEXt", b"Author\0Ann"), after=damaged)
            self.assert_reads(file, pixels, note=f"{name.decode()} chunk is left out.*checksum")
            self.assertEqual(self.texts("image.btga"), {"Author": "Ann"})
            self.assert_reads(file, pixels, "--strip")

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
