"""A lossless encode of a TGA gives the very bytes back."""

import itertools
import shutil
import subprocess
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

from image_files import (ORIGINS, TOP, bgr, little16, noise, picture, png, runs, tga,
                         with_extension)
from program_test import SHARED, ProgramTest, files_under, needs_shared_data, write

PIXELS = noise(9, 7, 4)
ODD_TGA = with_extension(tga(bgr(PIXELS), rle=True, image_id=b"a\0b"), b"me",
                         developer=b"private") + b"\x1a" * 9


def random_packets(count, size):
    """Packets that follow no rule, the last of which promises too many pixels."""
    random, data = np.random.default_rng(size), b""
    while count > 0:
        length, repeats = random.choice([1, 2, 3, 50, 128]), random.integers(2)
        stored = random.integers(0, 2, size * (1 if repeats else min(length, count)), np.uint8)
        data += bytes([128 * repeats + length - 1]) + stored.tobytes()
        count -= length
    return data


class OriginalTest(ProgramTest):
    def assert_come_back(self, files, *options):
        for number, file in enumerate(files):
            write(f"in/{number}.tga", file)
        self.assertIn(f"Encoded {len(files)} file",
                      self.bellevue("encode", "--in-place", "in", *options).decode())
        self.bellevue("verify", "in")
        self.bellevue("decode", "--original", "in", "out", "--strict")
        self.bellevue("decode", "--in-place", "in", "--strict")
        for (number, file), folder in itertools.product(enumerate(files), ("in", "out")):
            self.assertEqual(Path(f"{folder}/{number}.tga").read_bytes(), file, number)

    def record_size(self, file):
        write("a.tga", file)
        whole = self.bellevue("encode", "a.tga", "-")
        self.assertEqual(self.bellevue("decode", "--original", "-", "-", stdin=whole), file)
        return len(whole) - len(self.bellevue("encode", "a.tga", "-", "--strip"))


class Kinds(OriginalTest):
    def test_every_origin_and_depth_with_any_attribute_bits(self):
        files = [tga(noise(9, 7, (bits + 7) // 8), kind, bits, origin | count, rle)
                 for (kind, bits), origin, count, rle in itertools.product(
                     [(3, 8), (2, 8), (3, 16), (2, 15), (2, 16), (2, 24), (2, 32)], ORIGINS,
                     (0, 1), (False, True))]
        self.assert_come_back(files)
        self.assert_come_back(files, "--alpha", "keep")

    def test_every_16_bit_value(self):
        self.assert_come_back([tga(little16(np.arange(65536).reshape(256, 256, 1)))])

    def test_palettes_with_repeated_and_unused_entries(self):
        files = []
        for bits, first, origin, rle in itertools.product((15, 16, 24, 32), (0, 39, 300), ORIGINS,
                                                          (False, True)):
            entries = noise(20, 1, (bits + 7) // 8, top=1) * 128
            indices = noise(11, 9, 1, top=17) + first
            files.append(tga(little16(indices) if first > 255 else indices, 1, None, origin, rle,
                             palette=entries.astype(np.uint8).tobytes(), palette_bits=bits,
                             palette_first=first))
        self.assert_come_back(files)

    def test_all_that_surrounds_the_pixels(self):
        plain = tga(bgr(PIXELS))
        self.assert_come_back([
            ODD_TGA, plain + np.random.default_rng(1).bytes(200_000),
            tga(bgr(PIXELS), palette=bytes(range(32)), palette_bits=15),
            plain[:3] + b"\1\2\3\4\5\6\7\x08\x09" + plain[12:],
            with_extension(plain, alpha=4), with_extension(plain, declared=494, written=100),
            tga(bgr(PIXELS) * [1, 1, 1, 0]), tga(noise(2, 2, 2) * [1, 0], 3)])

    def test_packets_that_follow_no_rule(self):
        self.assert_come_back([
            tga(noise(width, height, size), 2, None, origin, rle=True)[:18]
            + random_packets(width * height, size) + b"end"
            for (width, height), size, origin in itertools.product(
                [(1, 1), (1, 700), (3, 300), (700, 300)], (1, 2, 3, 4), (0, TOP))])

    def test_image_of_several_bands_of_tiles(self):
        self.assert_come_back([tga(picture(70, 1300), descriptor=origin) for origin in ORIGINS],
                              "--threads", "3")

    @needs_shared_data
    def test_shared_files(self):
        paths = [path for folder in ("tga", "reports") for path in (SHARED / folder).rglob("*")
                 if path.suffix.lower() == ".tga"]
        self.assertGreater(len(paths), 50)
        self.assert_come_back([path.read_bytes() for path in paths])


TGA_SIZE_BYTES = 24  # The attachment tga-size, which every run-length file gets.


class Cost(OriginalTest):
    def assert_packets_are_predicted(self, save):
        for channels in (1, 3, 4):
            write("source.png", png(runs(700, 150, channels)))
            save("source.png", "saved.tga", True)
            with_packets = Path("saved.tga").read_bytes()
            save("source.png", "saved.tga", False)
            self.assertLess(self.record_size(with_packets) - TGA_SIZE_BYTES,
                            self.record_size(Path("saved.tga").read_bytes()) + 30, channels)

    def run_if_installed(self, *command):
        if not shutil.which(command[0]):
            raise unittest.SkipTest(f"{command[0]} is not installed")
        subprocess.run(command, check=True, capture_output=True)

    def test_our_own_packets_which_are_also_gimps(self):
        def save(source, target, rle):
            self.bellevue("encode", source, "own.btga")
            self.bellevue("decode", "own.btga", target, *["--rle"][:rle])
        self.assert_packets_are_predicted(save)

    def test_pillow(self):
        def save(source, target, rle):
            with Image.open(source) as image:
                image.save(target, rle=rle)
        self.assert_packets_are_predicted(save)

    def test_oiiotool(self):
        self.assert_packets_are_predicted(lambda source, target, rle: self.run_if_installed(
            "oiiotool", source, "--compression", "rle" if rle else "none", "-o", target))

    def test_ffmpeg(self):
        self.assert_packets_are_predicted(lambda source, target, rle: self.run_if_installed(
            "ffmpeg", "-y", "-i", source, "-rle", str(int(rle)), "-update", "1", target))

    def test_imagemagick(self):
        def save(source, target, rle):
            self.run_if_installed("mogrify", "-format", "tga", "-compress",
                                  "RLE" if rle else "None", source)
            Path(source).with_suffix(".tga").replace(target)
        self.assert_packets_are_predicted(save)

    def test_a_repeated_palette_entry_costs_once(self):
        def file(indices):
            return tga(indices, 1, palette=bytes(range(24)) * 2, palette_bits=24)
        indices = noise(300, 300, 1, top=7)
        self.assertLess(self.record_size(file(indices + 8)), self.record_size(file(indices)) + 40)

    def test_record_that_does_not_fit(self):
        file = tga(bgr(PIXELS)) + np.random.default_rng(1).bytes(20_000)
        limit = ("--max-metadata", "20k")
        self.assert_fails("left as it is.*--max-metadata", "encode", "--in-place",
                          write("a.tga", file), *limit)
        self.assertEqual(Path("a.tga").read_bytes(), file)
        self.assert_reads(file, PIXELS, *limit, note="does not fit.*left out")
        self.assert_refuses(file, "--strict", *limit, "--strict")
        self.assert_come_back([tga(bgr(PIXELS)) + bytes(9_000_000)], *limit)


class Options(OriginalTest):
    def has_original(self, *options, source=ODD_TGA):
        self.encode(source, *options)
        kept = self.info("image.btga")["original_tga"]
        if kept:
            self.assertEqual(self.bellevue("decode", "--original", "image.btga", "-"), ODD_TGA)
        else:
            self.assert_fails("no original", "decode", "--original", "image.btga", "new/")
        return kept

    def test_record_is_kept_only_with_the_very_pixels(self):
        self.encode(ODD_TGA)
        for source in (ODD_TGA, Path("image.btga").read_bytes()):
            for options in ("--effort 9", "--bits 8", "--alpha keep", "--target-size 1M",
                            "--format-version 1"):
                self.assertTrue(self.has_original(*options.split(), source=source), options)
            for options in ("--quality 99", "--strip", "--bits 16", "--alpha ignore", "-l 1",
                            "--max-error 1", "--discard-hidden"):
                self.assertFalse(self.has_original(*options.split(), source=source), options)
        self.assertFalse(self.has_original(source=png(PIXELS)))

    def test_record_in_format_1_is_a_block_that_release_1_skips(self):
        """That release reads version 1, and requires of its blocks only the index, type 129."""
        self.encode(ODD_TGA, "--format-version", "1")
        file = Path("image.btga").read_bytes()
        rest, blocks = file[-10 - int.from_bytes(file[-10:-6], "little"):-10], []
        while rest := rest.lstrip(b"\0"):
            digits = next(count for count in range(1, 9) if rest[count] < 128)
            size = sum((byte & 127) << 7 * at for at, byte in enumerate(rest[1:1 + digits]))
            blocks.append((rest[0], rest[1 + digits:1 + digits + size]))
            rest = rest[1 + digits + size:]
        self.assertEqual(file[27], 1)
        self.assertEqual([kind for kind, _ in blocks if kind >= 128], [129])
        self.assertEqual([kind for kind, content in blocks if content.startswith(b"tga-record\0")],
                         [8])

    def test_record_does_not_push_a_file_past_its_target(self):
        self.encode(ODD_TGA)
        size = self.info("image.btga")["bytes"] - 1
        self.assertFalse(self.has_original("--target-size", size))
        self.assertTrue(self.info("image.btga")["lossless"])

    def test_plain_decoding_is_the_same_with_a_record(self):
        file = tga(bgr(PIXELS), rle=True)
        self.encode(file)
        plain = self.bellevue("decode", "image.btga", "-", "--format", "tga", "--strict")
        self.encode(png(PIXELS))
        self.assertEqual(plain, self.bellevue("decode", "image.btga", "-", "--format", "tga"))

    def test_what_only_the_record_holds_is_not_lost_in_silence(self):
        self.bellevue("encode", "--in-place", write("a.tga", ODD_TGA), "--strict")
        self.bellevue("decode", "a.tga", "a.png")
        self.assertIn("only decode --original", self.messages)
        self.assert_fails("left as it is.*--original", "decode", "--in-place", "a.tga", "--rle")
        self.bellevue("decode", "--in-place", "a.tga", "--strip")
        self.assertNotIn(b"private", Path("a.tga").read_bytes())

    def test_in_place_with_a_loss_that_was_asked_for(self):
        for options in (["--strip"], ["--alpha", "ignore"], ["--bits", "16"]):
            self.bellevue("encode", "--in-place", write("a.tga", ODD_TGA), *options)
            self.assertFalse(self.info("a.tga")["original_tga"])
        self.assertEqual(files_under(), ["a.tga"])

    def test_original_goes_with_no_change(self):
        self.encode(ODD_TGA)
        for rest in ("a.png", "a.tga --scale 2", "a.tga --rle", "a.tga --strip", "- --format png",
                     "a.tga --alpha ignore", "a.tga --salvage"):
            self.assert_fails("--original", "decode", "--original", "image.btga", *rest.split(),
                              status=2)
