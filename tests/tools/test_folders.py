"""What lets a team try, limit, record and repeat the conversion of a folder."""

import json
import os
import struct
import unittest
import zlib
from pathlib import Path

import numpy as np

import bellevue
from exr_files import attributes_of, channels_of, exr, floats, layer
from image_files import bgr, chunk, picture, png, png_chunks, tga, with_extension
from program_test import ProgramTest, files_under, needs_openexr, read_with_pillow, write

PIXELS = picture(96, 64)
TGA = with_extension(tga(bgr(PIXELS), rle=True), developer=b"private")
PNG = png(PIXELS)
SRGB_PRIMARIES = struct.pack(">8I", 31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000)
# Deflate sees that these rows repeat, and the codec does not.
REPEATING = png(np.tile(np.random.default_rng(1).integers(0, 256, (1, 301, 3)), (2, 9, 1)))


def state():
    return {path: (path.lstat().st_mtime_ns, path.is_file() and path.read_bytes())
            for path in [Path("art"), *Path("art").rglob("*")]}


class FolderTest(ProgramTest):
    def report(self, *arguments, status=0):
        self.output = self.bellevue(*arguments, "--report", "log", status=status).decode()
        lines = [json.loads(line) for line in Path("log").read_text("utf-8").splitlines()]
        self.assertEqual(len(lines), len({line["input"] for line in lines}))
        return {line["input"]: line for line in lines}

    def actions(self, *arguments, **options):
        return {name: line["action"] for name, line in self.report(*arguments, **options).items()}

    def convert(self, *options, status=0):
        return self.report("encode", "art", "--in-place", "--include", "*", *options, status=status)


class DryRunTest(FolderTest):
    def test_it_changes_nothing_and_foretells_the_run(self):
        for name, content in (("a.tga", TGA), ("b.png", PNG), ("c.png", REPEATING),
                              ("d.tga", TGA[:99])):
            write(f"art/deep/{name}", content)
        for arguments in (("encode", "art", "out/new"),
                          ("encode", "art", "--in-place", "--include", "*"),
                          ("decode", "art", "--in-place")):
            before, names = state(), set(os.listdir()) | {"log"}
            foretold = self.report(*arguments, "--dry-run", status=1)
            self.assertEqual((state(), set(os.listdir())), (before, names))
            self.assertRegex(self.output, r"a.tga: would be ..coded(.|\n)*Would ..code . files")
            self.assertIn("d.tga: would be refused: ", self.messages)
            self.assertEqual({name: {**line, "dry_run": False} for name, line in foretold.items()},
                             self.report(*arguments, status=1))

    def test_one_file(self):
        self.assertIn(b"saved", self.bellevue("encode", write("a.tga", TGA), "b.tga", "--dry-run"))
        self.assertEqual(files_under(), ["a.tga"])


class PatternTest(FolderTest):
    def test_what_patterns_take(self):
        names = ["a.tga", "a_norm.tga", "ui/B_NORM.TGA", "ui/deep/c.tga", "é.tga"]
        for name in names:
            write(f"art/{name}", TGA)
        for options, taken in (("--include *_norm.tga", [1, 2]),
                               ("--exclude *_norm.tga", [0, 3, 4]),
                               ("--include a.tga --include c.*", [0, 3]),
                               ("--include ui --exclude deep/", [2]),
                               ("--exclude ui --exclude a*", [4]), ("--include ui/*.tga", [2]),
                               ("--include art/ui/**/*.tga", [2, 3]), ("--include u*.tga", []),
                               ("--include ?.tga", [0, 3, 4])):
            with self.subTest(options):
                actions = self.actions("encode", "art", "--in-place", "--dry-run", *options.split())
                self.assertEqual(actions, {f"art/{name}": "encoded" if index in taken else "skipped"
                                           for index, name in enumerate(names)})

    def test_folders_above_are_not_matched_by_chance(self):
        folder = write("build/art/a.tga", TGA).parent.resolve()
        self.assertEqual(self.actions("encode", folder, "--in-place", "--exclude", "build",
                                      "--exclude", "build/*"), {f"{folder}/a.tga": "encoded"})

    def test_other_settings_for_some(self):
        write("art/a.tga", TGA)
        write("art/a_norm.tga", TGA)
        self.bellevue("encode", "art", "--in-place", "--include", "*_norm.tga")
        self.bellevue("encode", "art/a.tga", "art/a_norm.tga", "--in-place", "--exclude", "*_norm*",
                      "--quality", 50)
        self.bellevue("decode", "art", "--in-place")
        self.assertEqual(Path("art/a_norm.tga").read_bytes(), TGA)
        self.assertFalse(np.array_equal(read_with_pillow("art/a.tga"), PIXELS))

    def test_usage_errors(self):
        write("a.tga", TGA)
        for cause, options in (("output folder", "b.tga --include *"), ("pattern", "x/ --include="),
                               ("percentage", "--in-place --min-saving 101"),
                               ("needs --in-place", "b.tga --recompress"),
                               ("over the image", "--in-place --report a.tga")):
            self.assert_fails(cause, "encode", "a.tga", *options.replace("=", " ").split(" "),
                              status=2)


class ReportTest(FolderTest):
    def test_each_file_has_a_line(self):
        odd = 'art/"a"\n\\.tga'
        write(odd, TGA)
        write(os.fsdecode(b"art/\xff.png"), PNG + b"more")
        write("art/bad.tga", TGA[:99])
        lines = self.report("encode", "art", "out", "--quiet", status=1)
        output = odd.replace("art", "out")
        self.assertEqual(lines[odd], {
            "input": odd, "output": output, "action": "encoded", "dry_run": False,
            "bytes_before": len(TGA), "bytes_after": os.path.getsize(output), "notes": [],
            "warnings": [], "error": None})
        self.assertEqual(lines["art/\ufffd.png"]["input_hex"], b"art/\xff.png".hex())
        self.assertIn("follows the end", lines["art/\ufffd.png"]["notes"][0])
        self.assertIn("truncated", lines["art/bad.tga"]["error"])
        self.assertEqual(set(self.actions("verify", "out").values()), {"verified"})

    def test_a_report_that_cannot_be_written_stops_the_run(self):
        write("art/a.tga", TGA)
        self.assert_fails("cannot write", "encode", "art", "--in-place", "--report", "no/log")
        self.assertEqual(Path("art/a.tga").read_bytes(), TGA)


class SavingTest(FolderTest):
    def test_in_place(self):
        path = write("art/a.tga", TGA)
        share = 100 - 100 * self.convert("--dry-run")[str(path)]["bytes_after"] / len(TGA)
        self.assertEqual(self.convert("--min-saving", share + 0.1)[str(path)]["action"], "skipped")
        self.assertEqual(path.read_bytes(), TGA)
        self.convert("--min-saving", f"{share - 0.1}%")
        self.assertLess(path.stat().st_size, len(TGA))

    def test_an_output_folder_gets_a_copy(self):
        write("art/a.png", PNG)
        write("art/deep/b.png", REPEATING)
        lines = self.report("encode", "art", "out", "--min-saving", 0)
        self.assertEqual(files_under("out"), ["a.tga", "deep/b.png"])
        self.assertEqual(Path(lines["art/deep/b.png"]["output"]).read_bytes(), REPEATING)


class RecompressTest(FolderTest):
    def test_records_are_kept(self):
        paths = write("art/a.tga", TGA), Path("art/b.png.btga")
        write("art/b.png", PNG)
        self.convert("--effort", 1)
        sizes = [path.stat().st_size for path in paths]
        self.bellevue("encode", "art", "--in-place", "--recompress", "--effort", 7)
        for path, size in zip(paths, sizes):
            self.assertLess(path.stat().st_size, size)
        self.bellevue("decode", "art", "--in-place")
        self.assertEqual(paths[0].read_bytes(), TGA)
        self.assert_pixels(read_with_pillow("art/b.png"), PIXELS)

    def test_a_lossy_file_loses_more_only_if_asked(self):
        path = write("art/a.tga", TGA)
        self.convert("--quality", 80)
        lossy = path.read_bytes()
        for options in "--effort 9", "--quality 80", "--quality 90", "--target-size 1M":
            line = self.convert("--recompress", *options.split())[str(path)]
            self.assertIn("lossy", line["notes"][0])
            self.assertEqual(path.read_bytes(), lossy)
        self.convert("--recompress", "--quality", 30)
        self.assertLess(path.stat().st_size, len(lossy))


class StoredSizeTest(FolderTest):
    def test_it_goes_with_the_record_of_a_run_length_file(self):
        size = struct.pack("<IQ", zlib.crc32(TGA), len(TGA))
        path = write("art/a.tga", TGA)
        for options in (), ("--recompress",):
            self.convert(*options)
            self.assertEqual(bellevue.info(path).attachments["tga-size"], size)
        self.convert("--recompress", "--quality", 80)
        self.assertNotIn("tga-size", bellevue.info(path).attachments)
        self.encode(tga(bgr(PIXELS)))
        self.assertNotIn("tga-size", bellevue.info("image.btga").attachments)


class RenamingTest(FolderTest):
    def assert_left(self, content, cause, *options, name="art/a.png"):
        write(name, content)
        before = files_under("art")
        self.assertRegex(self.convert(*options, status=1)[name]["error"], cause)
        self.assertEqual((files_under("art"), Path(name).read_bytes()), (before, content))

    def test_a_png_goes_and_returns(self):
        chunks = [(b"gAMA", struct.pack(">I", 45455)), (b"cHRM", SRGB_PRIMARIES),
                  (b"bKGD", bytes(6)), (b"pHYs", struct.pack(">IIB", 2835, 2835, 1)),
                  (b"tIME", b"\7\xe8\1\2\3\4\5"), (b"tEXt", b"Title\0Wall"), (b"prVt", b"ours")]
        path = write("art/a.PNG", png(PIXELS, before=b"".join(chunk(*each) for each in chunks)))
        path.chmod(0o440)
        os.utime(path, (1000, 2000))
        self.bellevue("encode", "art", "--in-place")
        self.assertEqual(files_under("art"), ["a.PNG"])
        self.convert("--keep-times")
        self.assertIn("not their bytes", self.output)
        self.assertEqual(files_under("art"), ["a.PNG.btga"])
        self.assertIn(b"not their bytes",
                      self.bellevue("decode", "art", "--in-place", "--keep-times"))
        self.assertEqual(files_under("art"), ["a.PNG"])
        self.assertEqual((path.stat().st_mode & 0o777, path.stat().st_mtime), (0o440, 2000))
        self.assert_pixels(read_with_pillow(path), PIXELS)
        self.assertLessEqual(set(chunks), set(png_chunks(path.read_bytes())))

    def test_srgb_stands_for_the_chunks_that_it_implies(self):
        path = write("art/a.png", png(PIXELS, before=chunk(b"sRGB", b"\1")
                                      + chunk(b"cHRM", SRGB_PRIMARIES)))
        self.assertEqual(self.convert()[str(path)]["action"], "encoded")
        self.bellevue("decode", "art", "--in-place")
        self.assertIn((b"sRGB", b"\1"), png_chunks(path.read_bytes()))

    def test_a_palette_returns(self):
        palette = bytes(value for value in range(256) for _ in range(3))
        path = write("art/a.png", png(PIXELS[..., :1], color_type=3,
                                      before=chunk(b"PLTE", palette)))
        self.assertEqual(self.convert()[str(path)]["output"], "art/a.png.btga")
        self.bellevue("decode", "art", "--in-place", "--include", "*.png")
        self.assertIn((b"PLTE", palette), png_chunks(path.read_bytes()))
        self.assert_pixels(read_with_pillow(path), PIXELS[..., :1])

    @needs_openexr
    def test_a_frame_goes_and_returns(self):
        channels = {**layer("RGBA"), **layer("XYZ", "N."), **layer("Z", kind="<f4")}
        path = write("art/a.exr", exr(channels, {"owner": ("string", b"us"), "odd": ("ours", b"12"),
                                                 "focus": ("float", floats(2))}, origin=(3, -4)))
        attributes = attributes_of(path)
        self.convert()
        self.assertEqual(files_under("art"), ["a.exr.btga"])
        self.bellevue("decode", "art/a.exr.btga", "--in-place")
        self.assertEqual(files_under("art"), ["a.exr"])
        self.assertLessEqual(attributes.items(), attributes_of(path).items())
        np.testing.assert_equal(channels_of(path), channels)

    def test_one_that_would_grow_stays(self):
        write("art/a.png", REPEATING)
        self.assertEqual(self.convert()["art/a.png"]["action"], "skipped")
        self.assertEqual(files_under("art"), ["a.png"])

    def test_one_that_would_lose_anything_stays(self):
        self.assert_left(PNG + b"more", "follows the end")
        self.assert_left(png(PIXELS, before=chunk(b"acTL", bytes(8))), "animated")
        self.assert_left(png(PIXELS, before=chunk(b"iTXt", b"Title\0\1\0de\0Titel\0"
                                                  + zlib.compress(b"Wand"))), "language")
        self.assert_left(PNG, "no option", "--quality", 90)
        self.assert_left(PNG, "no option", "--strip")
        self.assert_left(png(PIXELS * 250, depth=16), "same image|come back|whole", "--bits", 8)
        self.assert_left(png(picture(96, 64, 4)), "same image", "--alpha", "ignore")
        self.assert_left(TGA, "whatever its name says")

    def test_the_other_name_is_never_overwritten(self):
        write("art/a.png", PNG)
        self.convert()
        coded = Path("art/a.png.btga").read_bytes()
        self.assert_left(png(PIXELS + 1), "exists already")
        self.assert_fails("exists already", "decode", "art", "--in-place")
        self.assertEqual(Path("art/a.png.btga").read_bytes(), coded)
        self.assert_pixels(read_with_pillow("art/a.png"), PIXELS + 1)

    def test_links_are_left(self):
        write("art/a.png", PNG)
        os.symlink("nowhere", "art/a.png.btga")
        self.assert_left(PNG, "exists already")
        os.remove("art/a.png.btga")
        os.symlink("art/a.png", "soft.png")
        self.assert_fails("no links", "encode", "soft.png", "--in-place", "--include", "*")
        os.link("art/a.png", "hard")
        self.assert_left(PNG, "hard links")


if __name__ == "__main__":
    unittest.main()
