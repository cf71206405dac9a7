"""TGA files as programs really save them."""

import csv
import itertools
import struct
from pathlib import Path

import numpy as np

from image_files import ORIGINS, TOP, bgr, little16, noise, png, chunk, tga, with_extension
from program_test import SHARED, ProgramTest, needs_shared_data, read_with_pillow, write


def pack555(fives, attribute=0):
    return little16(fives[..., :1] << 10 | fives[..., 1:2] << 5 | fives[..., 2:3] | attribute << 15)


def widen(fives):
    return np.round(fives * 255 / 31)


class Pixels(ProgramTest):
    def test_every_origin_and_layout_raw_and_with_packets_that_cross_rows(self):
        for origin, channels, rle in itertools.product(ORIGINS, (1, 2, 3, 4), (False, True)):
            with self.subTest(origin=origin, channels=channels, rle=rle):
                pixels = noise(5, 9, channels)
                kind = 3 if channels < 3 else 2
                self.assert_reads(tga(bgr(pixels), kind, descriptor=origin, rle=rle), pixels)

    def test_rows_are_not_padded(self):
        for width in (1, 2, 3, 7):
            self.assert_reads(tga(bgr(noise(width, 4, 3))), noise(width, 4, 3))

    def test_one_packet_over_many_rows_and_past_the_end(self):
        header = tga(noise(3, 10, 1), 3, rle=True)[:18]
        self.assert_reads(header + b"\xff\x2a", np.full((10, 3, 1), 42))
        self.assert_reads(header + b"\x7f" + bytes(range(30)),
                          np.arange(30).reshape(10, 3, 1)[::-1])

    def test_file_larger_than_the_read_window(self):
        pixels = noise(301, 200, 4)
        for origin, rle in itertools.product((0, TOP), (False, True)):
            self.assert_reads(tga(bgr(pixels), descriptor=origin, rle=rle), pixels)

    def test_smallest_file(self):
        file = tga(np.array([[[1, 2, 3, 4]]]))
        self.assertEqual(len(file), 22)
        self.assert_reads(file, np.array([[[3, 2, 1, 4]]]))

    def test_15_and_16_bit_colour_is_not_grey_and_alpha(self):
        fives = noise(8, 8, 3, top=31)
        for bits, rle in itertools.product((15, 16), (False, True)):
            self.assert_reads(tga(pack555(fives), bits=bits, rle=rle), widen(fives))

    def test_palettes(self):
        indices = noise(6, 5, 1, top=9)
        colors, fives = noise(10, 1, 4), noise(10, 1, 3, top=31)
        for bits, stored, shown in [(15, pack555(fives), widen(fives)),
                                    (16, pack555(fives), widen(fives)),
                                    (24, bgr(colors)[..., :3], colors[..., :3]),
                                    (32, bgr(colors), colors)]:
            for first, rle in itertools.product((0, 39, 300), (False, True)):
                with self.subTest(bits=bits, first=first, rle=rle):
                    values = little16(indices + first) if first > 255 else indices + first
                    file = tga(values, 1, rle=rle, palette=stored.astype(np.uint8).tobytes(),
                               palette_bits=bits, palette_first=first)
                    self.assert_reads(file, shown[0][indices[..., 0]])

    def test_palette_declared_on_true_colour_is_skipped(self):
        pixels = noise(4, 4, 3)
        self.assert_reads(tga(bgr(pixels), palette=bytes(32), palette_bits=15), pixels)

    def test_palette_fields_without_a_palette_are_ignored(self):
        file = bytearray(tga(bgr(noise(4, 4, 3))))
        file[5:8] = b"\0\1\x18"
        self.assert_reads(file, noise(4, 4, 3))

    @needs_shared_data
    def test_shared_files(self):
        with open(SHARED / "tga/manifest.tsv") as manifest:
            rows = [row for row in csv.DictReader(manifest, delimiter="\t")
                    if row["status"] != "ambiguous"]
        self.assertGreater(len(rows), 40)
        for row in rows:
            with self.subTest(row["path"]):
                path = SHARED / "tga" / row["path"]
                self.encode(path.read_bytes())
                self.bellevue("decode", "image.btga", "image.png")
                error = abs(read_with_pillow("image.png", "RGBA").astype(int)
                            - read_with_pillow(f"{path}.png", "RGBA"))
                self.assertLessEqual(error.max(), row["status"] == "approx")


class Alpha(ProgramTest):
    def test_real_alpha_is_kept_whatever_the_file_declares(self):
        pixels = noise(4, 4, 4)
        pixels[..., 3] = 0
        pixels[0, 3, 3] = 1
        file = with_extension(tga(bgr(pixels)), alpha=0)
        self.assert_reads(file, pixels)
        self.assert_reads(file, pixels[..., :3], "--alpha", "ignore")

    def test_alpha_of_zero_everywhere_is_kept_only_if_declared(self):
        for channels, kind in ((2, 3), (4, 2)):
            pixels = noise(4, 4, channels)
            pixels[..., -1] = 0
            silent, declared = (tga(bgr(pixels), kind, descriptor=bits, rle=True)
                                for bits in (0, 8))
            for file in (declared, with_extension(silent, alpha=3), with_extension(silent, alpha=4),
                         with_extension(declared, declared=0, written=2)):
                self.assert_reads(file, pixels)
            for file in (silent, with_extension(declared, alpha=0)):
                self.assert_reads(file, pixels[..., :-1], note="0 everywhere.*opaque")
            self.assert_reads(silent, pixels, "--alpha", "keep")
            self.assert_reads(silent, pixels[..., :-1], "--quiet")

    def test_only_the_palette_entries_in_use_count(self):
        file = tga(np.zeros((2, 2, 1)), 1, palette=bytes([3, 2, 1, 0, 9, 9, 9, 9]), palette_bits=32)
        self.assert_reads(file, np.tile([1, 2, 3], (2, 2, 1)), note="0 everywhere")

    def test_attribute_bit_is_alpha_only_if_declared_or_asked_for(self):
        fives, bit = noise(6, 6, 3, top=31), noise(6, 6, 1, top=1)
        file = tga(pack555(fives, bit), descriptor=1)
        with_alpha = np.concatenate([widen(fives), bit * 255], axis=2)
        self.assert_reads(file, widen(fives), note="--alpha keep")
        self.assert_reads(file, with_alpha, "--alpha", "keep")
        self.assert_reads(with_extension(file, alpha=3), with_alpha)

    def test_premultiplied_is_divided_unless_a_tga_is_told_to_keep_it(self):
        stored = np.array([[[50, 25, 0, 100], [0, 0, 0, 0], [9, 8, 7, 255]]])
        self.encode(with_extension(tga(bgr(stored), descriptor=8), alpha=4))
        self.assertTrue(self.info("image.btga")["premultiplied"])
        self.bellevue("decode", "image.btga", "back.tga", "--alpha", "keep")
        self.assert_pixels(read_with_pillow("back.tga"), stored)
        self.assertTrue(self.info("back.tga")["premultiplied"])
        for name in ("straight.tga", "back.png"):
            self.bellevue("decode", "image.btga", name)
            self.assertIn("divided by alpha", self.messages)
            self.assertFalse(self.info(name)["premultiplied"])
            self.assert_pixels(read_with_pillow(name),
                               np.array([[[128, 64, 0, 100], [0, 0, 0, 0], [9, 8, 7, 255]]]))
        self.assertTrue(self.compare("back.tga", "back.png")["identical"])


class AlphaInPlace(ProgramTest):
    colors = noise(8, 8, 3, top=31)
    spare_bits = noise(8, 8, 1, top=1) * [0, 128]
    guessed = [tga(noise(8, 8, 4) * [1, 1, 1, 0]),
               tga(noise(8, 8, 1, top=3), 1, palette=bytes([9, 8, 7, 0] * 4), palette_bits=32),
               tga(pack555(colors) | spare_bits), tga(pack555(colors) | spare_bits, descriptor=1),
               tga(pack555(colors), descriptor=1)]

    def test_a_guess_needs_the_record(self):
        for file in self.guessed:
            for options in ("--quality 90", "--strip", "--bits 16", "--target-psnr 20", "-l 2"):
                self.assert_fails("left as it is.*--alpha keep or --alpha ignore", "encode",
                                  "--in-place", write("a.tga", file), *options.split())
                self.assertEqual(Path("a.tga").read_bytes(), file)
            self.bellevue("encode", "--in-place", "a.tga")
            self.bellevue("decode", "--in-place", "a.tga")
            self.assertEqual(Path("a.tga").read_bytes(), file)

    def test_the_user_may_decide(self):
        for file, (alpha, channels) in itertools.product(self.guessed,
                                                         [("keep", 4), ("ignore", 3)]):
            self.bellevue("encode", "--in-place", write("a.tga", file), "--quality", "90",
                          "--alpha", alpha)
            self.assertEqual(self.info("a.tga")["channels"], channels)

    def test_nothing_to_guess(self):
        for file in (tga(noise(8, 8, 4)), tga(noise(8, 8, 3)), tga(pack555(self.colors)),
                     tga(pack555(self.colors) | [0, 128], descriptor=1)):
            self.bellevue("encode", "--in-place", write("a.tga", file), "--quality", "90",
                          "--strict")


class Metadata(ProgramTest):
    pixels = noise(3, 2, 4)
    file = tga(bgr(pixels))

    def round_trip(self, file):
        self.encode(file)
        self.bellevue("decode", "image.btga", "back.tga")
        back = Path("back.tga").read_bytes()
        area = back[struct.unpack("<I", back[-26:-22])[0]:]
        return back[18:18 + back[0]], area

    def test_id_author_and_comment_survive_byte_for_byte(self):
        for encoding in ("utf-8", "cp1252", "shift_jis"):
            word = ("画像" if encoding == "shift_jis" else "Zoë’s").encode(encoding)
            file = with_extension(tga(bgr(self.pixels), image_id=word.ljust(255, b"x")), word,
                                  [b"x" * 80, b"", word], alpha=3, aspect=(10, 11))
            image_id, area = self.round_trip(file)
            self.assertEqual(image_id, word.ljust(255, b"x"))
            self.assertEqual(area[:495], file[-521:-26])

    def test_text_uses_the_keys_that_hosts_share(self):
        self.encode(with_extension(tga(bgr(self.pixels), image_id=b"id\0\0"), b"Zo\xeb   ",
                                   [b"one", b"two"], aspect=(2, 1)))
        self.assertEqual(self.texts("image.btga"),
                         {"ImageID": "id", "Author": "Zoë", "Description": "one\ntwo",
                          "PixelAspect": "2", "TgaEncoding": "ISO-8859-1"})

    def test_odd_extension_areas(self):
        for declared, written, author in [(0, 2, None), (0, 495, None), (494, 494, "me"),
                                          (494, 495, "me"), (495, 100, "me"), (9999, 495, "me")]:
            file = with_extension(self.file, b"me", declared=declared, written=written)
            self.assert_reads(file, self.pixels)
            self.assertEqual(self.texts("image.btga").get("Author"), author)

    def test_footer_that_points_anywhere(self):
        for offset in (1, 20, len(self.file), 2**32 - 1):
            footer = struct.pack("<II", offset, offset) + b"TRUEVISION-XFILE.\0"
            self.assert_reads(self.file + footer, self.pixels)

    def test_trailing_bytes(self):
        self.assert_reads(self.file + b"junk" * 9, self.pixels)
        self.assert_reads(with_extension(self.file, b"me") + b"\x1a" * 100, self.pixels)
        self.assertEqual(self.texts("image.btga"), {"Author": "me"})

    def test_what_cannot_be_kept_is_named(self):
        self.assert_reads(with_extension(self.file, developer=b"private"), self.pixels)
        self.encode(with_extension(self.file, developer=b"private"), "--quality", "90")
        self.assertIn("developer area", self.messages)
        self.encode(tga(bgr(self.pixels), image_id=b"a\0b"), "--quality", "90")
        self.assertIn("ID field", self.messages)

    def test_long_text_is_cut_between_characters_with_a_note(self):
        text = chunk(b"iTXt", b"Author\0\0\0\0\0" + ("x" + "é" * 30).encode())
        _, area = self.round_trip(png(self.pixels, before=text))
        self.assertIn("is cut", self.messages)
        self.assertEqual(area[2:43].rstrip(b"\0").decode(), "x" + "é" * 19)

    def test_id_that_begins_like_ours_is_ordinary(self):
        self.assert_reads(tga(bgr(self.pixels), image_id=b"BELLEVUE\0".ljust(30, b"\0")),
                          self.pixels)


class Writing(ProgramTest):
    def test_another_program_reads_every_layout(self):
        for channels, options in itertools.product((1, 2, 3, 4), ([], ["--rle"])):
            pixels = noise(301, 5, channels)
            self.encode(png(pixels))
            self.bellevue("decode", "image.btga", "back.TGA", *options)
            self.assert_pixels(read_with_pillow("back.TGA"), pixels)

    def test_packets_end_with_their_row(self):
        self.encode(png(np.full((3, 130, 1), 7)))
        file = self.bellevue("decode", "image.btga", "-", "--format", "tga", "--rle")
        self.assertEqual(file[18:-26], b"\xff\7\x81\7" * 3)


class Damage(ProgramTest):
    def test_every_cut_is_refused(self):
        for rle in (False, True):
            file = tga(noise(3, 2, 1, top=1), 1, rle=rle, image_id=b"id", palette=bytes(6),
                       palette_bits=24)
            for size in range(1, len(file)):
                self.assert_refuses(file[:size], "truncated")

    def test_header_alone(self):
        for kind in (2, 10):
            header = struct.pack("<BBB9xHHBB", 0, 0, kind, 32768, 32768, 32, 0)
            self.assert_refuses(header, "truncated")

    def test_causes_are_named(self):
        pixels = noise(2, 2, 1)
        self.assert_refuses(tga(pixels[:0], 3), "cannot be 0")
        self.assert_refuses(tga(pixels, 1, image_id=b"id"), "no palette")
        self.assert_refuses(tga(pixels, 3, bits=4), "4-bit pixels")
        self.assert_refuses(tga(pixels, 3, descriptor=0x40), "interleaved")
        self.assert_refuses(tga(pixels, 1, palette=bytes(9), palette_bits=7), "7-bit entries")
        for first in (0, 9):
            self.assert_refuses(tga(pixels * 0 + 5, 1, palette=bytes(9), palette_bits=24,
                                    palette_first=first), "colour 5 is not in its palette")
