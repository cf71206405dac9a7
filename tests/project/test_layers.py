"""The modern profile reads from the top down."""

import re
import unittest
from pathlib import Path

MODERN = Path(__file__).parents[2] / "codec" / "src" / "modern"
TIERS = (["choices"], ["lossy"], ["lossless"], ["wavelet"], ["prediction"],
         ["colour", "entropy", "index"], ["kernels"], ["base"])


class Layers(unittest.TestCase):
    def test_only_the_drivers_stand_at_the_top(self):
        self.assertEqual({path.stem for path in MODERN.iterdir() if path.is_file()},
                         {"encoder", "decoder"})

    def test_a_folder_includes_only_those_below_it(self):
        depth = {folder: tier for tier, folders in enumerate(TIERS) for folder in folders}
        for path in MODERN.glob("*/**/*.*"):
            own = path.relative_to(MODERN).parts[0]
            for included in re.findall(r'#include "modern/(\w+)', path.read_text()):
                self.assertTrue(included == own or depth[included] > depth[own],
                                f"{own}/{path.name} includes {included}")

    def test_the_decoder_chooses_nothing(self):
        for path in MODERN.glob("decoder.*"):
            self.assertNotIn("modern/choices", path.read_text())
