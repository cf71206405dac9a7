"""Blender under the launcher sees a Bellevue file as it sees the ordinary one."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

HERE = Path(__file__).resolve().parent
PROGRAMS = Path(os.environ["BELLEVUE_BUILD_DIR"]) / "bin"


class Blender(unittest.TestCase):
    def test_it_opens_and_renders_both_extensions(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        plain, *coded = (folder / name for name in ("plain.tga", "ours.tga", "ours.btga"))
        with Image.open(HERE.parents[1] / "samples/images/render.png") as image:
            image.save(plain)
        for path in coded:
            subprocess.run([PROGRAMS / "bellevue", "encode", plain, path], check=True)
        subprocess.run([PROGRAMS / "bellevue-oiio", "blender", "--background", "--factory-startup",
                        "--python-exit-code", "1", "--python", HERE / "blender_scene.py", "--",
                        plain, *coded], check=True)

        def render_of(path):
            with Image.open(f"{path}.render.tga") as image:
                self.assertEqual(image.format, "TGA")
                return np.asarray(image.convert("RGB"))

        self.assertGreater(render_of(plain).std(), 10)
        for path in coded:
            np.testing.assert_array_equal(np.load(f"{path}.npy"), np.load(f"{plain}.npy"))
            np.testing.assert_array_equal(render_of(path), render_of(plain))
