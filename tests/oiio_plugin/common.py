"""Pictures, scratch folders and programs for the tests."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

BUILD = Path(os.environ["BELLEVUE_BUILD_DIR"])
LAUNCHER = BUILD / "bin/bellevue-oiio"
PLUGIN_FOLDER = BUILD / "lib/bellevue/oiio"


def picture(channels=3, dtype=np.uint8, width=67, height=45):
    """Shading and grain. Alpha takes every kind of value, and hides colour where it is 0."""
    top = np.iinfo(dtype).max
    y, x, channel = np.mgrid[:height, :width, :channels]
    values = 0.5 + 0.4 * np.sin(x / 9 + channel) * np.cos(y / 7 - channel)
    values += np.random.default_rng(1).normal(0, 0.01, values.shape)
    if channels % 2 == 0:
        values[..., -1] = 1.5 * x[..., 0] / width - 0.25
    return np.round(np.clip(values, 0, 1) * top).astype(dtype)


def premultiply(pixels, nearest=False):
    result = pixels.astype(np.uint64)
    top = np.iinfo(pixels.dtype).max
    result[..., :-1] = (result[..., :-1] * result[..., -1:] + nearest * (top // 2)) // top
    return result.astype(pixels.dtype)


def psnr(a, b):
    return 10 * np.log10(255**2 / np.mean((a.astype(float) - b) ** 2))


def load(path):
    with Image.open(path) as image:
        return np.asarray(image)


def save(path, pixels, **options):
    Image.fromarray(pixels).save(path, **options)


class Case(unittest.TestCase):
    """Runs each test in an empty folder."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def assert_pixels(self, actual, expected):
        self.assertEqual(actual.dtype, expected.dtype)
        np.testing.assert_array_equal(actual, expected)

    def run_program(self, *command, status=0, **variables):
        """Runs with no plug-in on the path unless `variables` puts it there; returns all output."""
        hidden = ("OIIO_LIBRARY_PATH", "LD_PRELOAD", "LD_LIBRARY_PATH")
        environment = {name: value for name, value in os.environ.items() if name not in hidden}
        result = subprocess.run(command, env=environment | variables, stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT, text=True, errors="replace", timeout=120)
        if status is None:
            self.assertGreater(result.returncode, 0, result.stdout)
        else:
            self.assertEqual(result.returncode, status, result.stdout)
        return result.stdout

    def with_plugin(self, *command, status=0):
        return self.run_program(*command, status=status, OIIO_LIBRARY_PATH=str(PLUGIN_FOLDER))

    def launch(self, *command, status=0):
        return self.run_program(LAUNCHER, *command, status=status)
