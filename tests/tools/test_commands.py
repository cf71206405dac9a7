"""The commands on single files."""

import json
import re
from pathlib import Path

import numpy as np

from image_files import bgr, chunk, noise, picture, png, pnm, tga
from program_test import ProgramTest, read_with_pillow, write

PHOTO = picture(150, 100)


def luma(pixels):
    return pixels[..., :3] @ [0.299, 0.587, 0.114]


def psnr_of(first, second):
    return 10 * np.log10(255**2 / np.mean((first - second)**2))


def ssim_of(first, second):
    weights = np.exp(-np.arange(-5, 6)**2 / 4.5)
    window = np.outer(weights, weights) / weights.sum()**2

    def mean(plane):
        return np.einsum("yxij,ij", np.lib.stride_tricks.sliding_window_view(plane, (11, 11)),
                         window)

    a, b = mean(first), mean(second)
    variances = mean(first**2) - a**2 + mean(second**2) - b**2
    return np.mean((2 * a * b + 2.55**2) * (2 * (mean(first * second) - a * b) + 7.65**2)
                   / (a**2 + b**2 + 2.55**2) / (variances + 7.65**2))


class Usage(ProgramTest):
    def test_help_has_examples(self):
        for command in ([], ["encode"], ["decode"], ["info"], ["verify"], ["compare"]):
            self.assertRegex(self.bellevue(*command, "--help").decode(), "Examples:\n  bellevue ")
        self.assertIn("Examples:", self.psnr("-h"))
        self.assertRegex(self.bellevue("--version").decode(), r"^bellevue \d+\.\d+\.\d+\n$")

    def test_errors_exit_with_2_and_touch_nothing(self):
        self.encode(png(PHOTO))
        for line, cause in [("", "command is needed"), ("encod input", "neither a command"),
                            ("encode", "input"), ("encode input", "name an output"),
                            ("encode input input a.tga", "output folder"),
                            ("encode input a.png", "end the name in .tga"),
                            ("encode input a.jpg", "end the name in .tga"),
                            ("encode input a.tga --fast", "--fast is not an option"),
                            ("encode input a.tga --quality", "--quality"),
                            ("encode input a.tga --quality 0", "1 to 100"),
                            ("encode input a.tga --quality 101", "1 to 100"),
                            ("encode input a.tga --quality 8x", "1 to 100"),
                            ("encode input a.tga --tune ssim", "visual, psnr"),
                            ("encode input a.tga --threads -1", "0 to"),
                            ("encode input a.tga --quality 80 -l 2", "classic profile"),
                            ("encode input a.tga --profile classic --quality 80", "modern profile"),
                            ("encode input a.tga --target-size 1k --quality 9", "target"),
                            ("encode input a.tga --target-size 1k --target-psnr 9", "together"),
                            ("encode input a.tga --target-size 1k --max-error 2", "--max-error"),
                            ("encode input a.tga --target-size big", "amount"),
                            ("encode - -o out", "standard input"),
                            ("encode input --in-place -o out", "together"),
                            ("decode image.btga a.jpg", "cannot write .jpg"),
                            ("decode image.btga -", "--format"),
                            ("decode image.btga a.png --rle", "TGA only"),
                            ("decode image.btga a.png --scale 3", "1, 2, 4"),
                            ("decode image.btga a.png --region 1,2,3", "X,Y,W,H"),
                            ("decode image.btga a.png --region 1,2,0,4", "X,Y,W,H"),
                            ("decode image.btga --in-place --scale 2", "--in-place"),
                            ("-l 99 input a.tga", r"\(-l\)"), ("-l 2 input", "one output"),
                            ("compare input", "two images")]:
            with self.subTest(line):
                self.assert_fails(cause, *line.split(), status=2)

    def test_awkward_names(self):
        for name in ("Zoë 画像.TGA", "[a,b].tga", "-l.tga", "a=b 'c'.tga", "\udcff.tga",
                     "x" * 251 + ".tga"):
            write("in/" + name, tga(bgr(PHOTO[:4, :4])))
            self.bellevue("encode", "--", "in/" + name, name)
            self.bellevue("verify", *(["--"] if name[0] == "-" else []), name)

    def test_other_formats_are_named_with_a_command(self):
        for start, name in [(b"\xff\xd8\xff\xe0", "JPEG"), (b"8BPS", "Photoshop"), (b"DDS ", "DDS"),
                            (b"II*\0", "TIFF"), (b"RIFF0000WEBP", "WebP"),
                            (b"\0\0\1\0\1\0", "ICO")]:
            self.assert_fails(f"{name}.*oiiotool 'my a.tga' -o 'my a.png'$", "encode",
                              write("my a.tga", start + bytes(40)), "out.tga")
        self.assert_refuses(b"", "empty")
        self.assert_refuses(b"some words, and no image at all", "not a Bellevue, .* or OpenEXR")


class Coding(ProgramTest):
    def test_every_option_reaches_the_file(self):
        self.encode(png(noise(9, 9, 4)), "--quality", "70", "--tune", "psnr", "--effort=5",
                    "--lossy-alpha", "--independent-channels")
        expected = {"format": "bellevue", "profile": "modern", "lossless": False, "quality": 70,
                    "tune": "psnr", "effort": 5, "lossy_alpha": True, "independent_channels": True,
                    "width": 9, "height": 9, "channels": 4, "bits": 8, "format_version": 2,
                    "bytes": Path("image.btga").stat().st_size}
        info = self.info("image.btga")
        self.assertEqual({key: info[key] for key in expected}, expected)
        self.assertRegex(self.bellevue("info", "image.btga").decode(),
                         r"(?s)lossy.*9x9, RGBA, 8 bits.*quality 70, tune psnr")

    def test_options_of_format_2(self):
        self.encode(png(PHOTO), "--format-version", "1")
        self.assertEqual(self.bellevue("info", "--json", "image.btga").count(b"format_version"), 1)
        self.assertEqual(self.info("image.btga")["format_version"], 1)
        self.encode(png(PHOTO), "--max-error", "2")
        self.assertNotIn(b"quality", self.bellevue("info", "image.btga"))
        self.assertLessEqual(abs(self.decoded() - PHOTO).max(), 2)

    def test_hidden_colour_can_be_discarded(self):
        sprite = noise(64, 64, 4)
        sprite[:, 16:, 3] = 0
        self.assert_reads(png(sprite), sprite)
        whole = self.info("image.btga")["bytes"]
        self.encode(png(sprite), "--discard-hidden")
        info, back, seen = self.info("image.btga"), self.decoded(), sprite[..., 3] > 0
        self.assertLess(info["bytes"], whole / 2)
        self.assertFalse(info["lossless"])
        self.assert_pixels(back[seen], sprite[seen])
        self.assert_pixels(back[..., 3], sprite[..., 3])

    def test_a_largest_error_needs_format_2(self):
        self.assert_refuses(png(PHOTO), "version", "--max-error", "2", "--format-version", "1")

    def test_channels_of_an_image(self):
        pixels = noise(9, 9, 4)
        self.encode(png(pixels))
        self.assert_pixels(self.decoded("image.btga", "--channels", "A"), pixels[..., 3:])
        self.assert_pixels(self.decoded("image.btga", "--channels", "B,G,R"), pixels[..., 2::-1])

    def test_threads_and_instructions_do_not_change_the_bytes(self):
        write("in.ppm", pnm(picture(700, 1100)))
        files = {self.bellevue("encode", "in.ppm", "-", "--quality", "80", *options.split())
                 for options in ("--threads 1", "--threads 3", "--simd portable")}
        self.assertEqual(len(files), 1)

    def test_pipes(self):
        for file in (png(PHOTO, interlaced=True), tga(bgr(PHOTO), rle=True), pnm(PHOTO)):
            encoded = self.bellevue("encode", "-", "-", stdin=file)
            write("back", self.bellevue("decode", "-", "-", "--format", "png", stdin=encoded))
            self.assert_pixels(read_with_pillow("back"), PHOTO)

    def test_scale_and_region(self):
        self.encode(png(PHOTO))
        self.assert_pixels(self.decoded("image.btga", "--region", "5,7,30,20"), PHOTO[7:27, 5:35])
        small = self.decoded("image.btga", "--scale", "4")
        self.assertEqual(small.shape, (25, 38, 3))
        self.assert_pixels(self.decoded("image.btga", "--scale", "4", "--region", "30,1,8,9"),
                           small[1:10, 30:38])
        self.assert_pixels(self.decoded("image.btga", "--fit", "74"), small)
        self.assertEqual(self.decoded("image.btga", "--fit", "75").shape, (50, 75, 3))
        self.assert_fails("38", "decode", "image.btga", "a.png", "--scale", "4", "--region",
                          "30,1,9,9")

    def test_16_bits_are_rounded_only_on_request(self):
        deep = noise(9, 9, 3, 65535)
        self.assert_refuses(png(deep, 16), "classic.*--bits 8", "-l", "2")
        self.encode(png(deep, 16))
        self.assert_fails("16-bit.*--bits 8", "decode", "image.btga", "a.tga")
        self.bellevue("decode", "image.btga", "a.tga", "--bits", "8")
        self.assert_pixels(read_with_pillow("a.tga"), np.round(deep / 257))

    def test_ordinary_files_are_not_decoded(self):
        write("a.tga", tga(PHOTO))
        self.assert_fails("ordinary TGA", "decode", "a.tga", "b.tga")
        self.assert_fails("ordinary TGA", "verify", "a.tga")

    def test_verify_finds_damage(self):
        self.encode(png(PHOTO))
        self.assertEqual(self.bellevue("verify", "image.btga"), b"image.btga: OK\n")
        file = Path("image.btga").read_bytes()
        for at in (0, 2, 13, 20, 30, len(file) // 2, len(file) - 5):
            write("bad.tga", file[:at] + bytes([file[at] ^ 128]) + file[at + 1:])
            self.assert_fails("damaged|truncated", "verify", "bad.tga")
            self.assert_fails("damaged|truncated", "decode", write("bad.tga", file[:at + 1]),
                              "a.png")

    def test_limits_can_be_changed(self):
        for file in (png(PHOTO), pnm(PHOTO), tga(PHOTO)):
            self.assert_refuses(file, "14999 pixels", "--max-pixels", "14999")
            self.assert_refuses(file, "149 a side", "--max-side", "149")
            self.encode(file, "--max-pixels", "15k", "--max-side", "150")
        self.assert_fails("--max-pixels", "decode", "image.btga", "a.png", "--max-pixels", "14999")
        self.assert_refuses(b"P5 65535 65535 255\n", "truncated", "--max-pixels", "5G")


class Targets(ProgramTest):
    def size_at(self, quality):
        return len(self.bellevue("encode", "input", "-", "--quality", quality))

    def test_size(self):
        self.encode(png(PHOTO), "--target-size", "4k")
        info = self.info("image.btga")
        self.assertLessEqual(info["bytes"], 4000)
        self.assertGreater(self.size_at(info["quality"] + 1), 4000)
        self.encode(png(PHOTO), "--target-size", "1MiB")
        self.assertTrue(self.info("image.btga")["lossless"])
        self.assert_refuses(png(PHOTO), "the smallest is", "--target-size", "20")

    def test_psnr(self):
        self.encode(png(PHOTO), "--target-psnr", "42")
        self.assertGreaterEqual(psnr_of(luma(PHOTO), luma(self.decoded())), 42)
        self.encode(png(PHOTO), "--quality", self.info("image.btga")["quality"] - 1)
        self.assertLess(psnr_of(luma(PHOTO), luma(self.decoded())), 42)

    def test_classic_profile(self):
        self.encode(png(PHOTO), "--profile", "classic", "--target-size", "8k")
        self.assertTrue(4000 < self.info("image.btga")["bytes"] <= 8000)
        self.encode(png(PHOTO), "-b", "--target-psnr", "40")
        self.assertTrue(40 <= psnr_of(luma(PHOTO), luma(self.decoded())) < 43)
        self.assert_refuses(png(PHOTO), "the best is", "-b", "--target-psnr", "90")


class Comparing(ProgramTest):
    def test_figures_and_picture(self):
        other = PHOTO + noise(150, 100, 3, top=20) - 10
        write("a.png", png(PHOTO))
        write("b.ppm", pnm(other))
        result = self.compare("a.png", "b.ppm", "--diff", "diff.png", "--gain", "3")
        self.assertAlmostEqual(result["psnr"], psnr_of(luma(PHOTO), luma(other)), 3)
        self.assertAlmostEqual(result["psnr_channels"], psnr_of(PHOTO, other), 3)
        self.assertAlmostEqual(result["ssim"], ssim_of(luma(PHOTO), luma(other)), 5)
        self.assertEqual((result["largest_error"], result["identical"]), (10, False))
        self.assert_pixels(read_with_pillow("diff.png"), 3 * abs(PHOTO - other))
        self.assertEqual(self.psnr("a.png", "b.ppm"),
                         f"PSNR = {str(result['psnr'])[:5]} dB {str(result['ssim'])[:5]}\n")
        self.assertRegex(self.bellevue("compare", "a.png", "b.ppm").decode(),
                         r"^PSNR: .* dB.*\nSSIM: .*\nLargest error: +10 of 255\n$")

    def test_layouts_and_depths_may_differ(self):
        grey = noise(3, 1, 1)
        rgba = np.concatenate([grey] * 3 + [grey * 0 + 255], axis=2) * 257
        self.assertEqual(self.compare(write("a", png(grey)), write("b", png(rgba, 16))),
                         {"identical": True, "psnr": None, "psnr_channels": None, "ssim": 1,
                          "largest_error": 0, "full_scale": 65535})
        rgba[0, 1, 3] -= 5
        self.assertEqual(self.compare("a", write("b", png(rgba, 16)))["largest_error"], 5)

    def test_failures_name_the_file(self):
        write("a.png", png(PHOTO))
        self.assert_fails("150x100.*150x99", "compare", "a.png", write("b", png(PHOTO[1:])))
        self.assert_fails("b: .*above the maxval", "compare", "a.png", write("b", pnm(PHOTO, 9)))
        self.assert_fails("would replace", "compare", "a.png", "a.png", "--diff", "./a.png")


class Escaping(ProgramTest):
    def test_text_cannot_command_the_terminal_or_break_json(self):
        text = 'a\x1b[2J\x07\r\n\x9b\u202e"\\é😀'
        name = write("\x1b]0;x\udcff.png", png(PHOTO, before=chunk(
            b"iTXt", b"K\x1b\0\0\0\0\0" + text.encode())))
        shown = self.bellevue("info", name).decode()
        self.assertIn(r'a\x1b[2J\x07\x0d\n\u009b\u202e"\é😀', shown)
        as_json = self.bellevue("info", "--json", name).decode()
        self.assertEqual(json.loads(as_json)["texts"], [{"key": "K\x1b", "value": text}])
        self.bellevue("verify", name, status=1)
        self.assertIsNone(re.search("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]",
                                    shown + as_json + self.messages))
