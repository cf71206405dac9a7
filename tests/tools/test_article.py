"""The commands of the 2013 article, as typed."""

import re
from pathlib import Path

import numpy as np
from PIL import Image

from image_files import bgr, picture, tga
from program_test import SHARED, ProgramTest, needs_shared_data, read_with_pillow, write


class Article(ProgramTest):
    def encode_and_measure(self, flags):
        self.bellevue(*flags.split(), "in.tga", "out.tga")
        self.bellevue("-d", "out.tga", "back.tga")
        return self.psnr("in.tga", "back.tga")

    def test_each_flag_sets_its_option_and_the_last_one_counts(self):
        write("in.tga", tga(bgr(picture(20, 20))))
        switches = {"-b": "block_filter", "-a": "amplitude_separation", "-Z": "zero_runs",
                    "-s": "subsample_chroma", "-i": "interleaved", "-r": "rgb"}
        for flag, name in switches.items():
            self.encode_and_measure(f"-l 3 -z 0 -q 5 {flag} {flag} -z 2")
            info = self.info("out.tga")
            self.assertEqual([info[key] for key in ("profile", "levels", "quantizer", "deflate")],
                             ["classic", 3, 5, 2])
            self.assertEqual([key for key in switches.values() if info[key]], [name])

    def test_subbands_open_in_another_program(self):
        write("in.tga", tga(np.full((8, 8, 3), 40)))
        self.assertEqual(self.encode_and_measure("-l 1 -z 0 -q 1 -i -r"), "PSNR = inf dB 1.000\n")
        expected = np.full((8, 8, 3), 128)
        expected[4:, :4] = 40
        self.assert_pixels(read_with_pillow("out.tga"), expected)

    def test_without_flags_nothing_is_lost(self):
        write("in.tga", tga(bgr(picture(20, 20))))
        self.encode_and_measure("")
        self.assert_pixels(read_with_pillow("back.tga"), picture(20, 20))

    @needs_shared_data
    def test_figures_on_lena(self):
        with Image.open(SHARED / "images/article/lena.png") as lena:
            lena.convert("RGB").save("in.tga")
        self.assertEqual(self.encode_and_measure("-l 1 -z 0 -q 1 -i -r"), "PSNR = 55.09 dB 0.998\n")
        for flags, psnr in [("-l 2 -q 1", 51.75), ("-l 3 -q 1", 49.67), ("-l 2 -q 4", 42.67),
                            ("-l 2 -q 16", 35.46), ("-l 2 -q 4 -b", 41.28),
                            ("-l 2 -q 16 -b", 35.96)]:
            line = self.encode_and_measure(flags + " -z 0 -i -r")
            self.assertGreater(float(re.fullmatch(r"PSNR = (\S+) dB 0\.\d{3}\n", line)[1]),
                               psnr - 0.05, flags)
        for flags, percent in [("-q 4 -i -r -z 1", 33.3), ("-q 16 -i -r -z 9", 9.0),
                               ("-q 4 -z 1", 27.3), ("-q 4 -s -z 1", 22.3)]:
            self.encode_and_measure("-l 2 -z 0 -b -a -Z " + flags)
            self.assertLess(100 * Path("out.tga").stat().st_size / (512 * 512 * 3), percent + 0.5)
