"""What the tests of the Python package share."""

import os
import tempfile
import unittest

import numpy as np


def ramp(channels=3, dtype=np.uint8, height=40, width=56):
    y, x, c = np.mgrid[:height, :width, :channels]
    values = (x * 3 + y * 2 + c * 40) % 251
    pixels = (values / 64 if np.dtype(dtype).kind == "f" else values).astype(dtype)
    return pixels[..., 0] if channels == 1 else pixels


class Case(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(scratch.name)

    def assert_bits(self, actual, expected):
        self.assertEqual((actual.dtype, actual.shape), (expected.dtype, expected.shape))
        self.assertTrue(actual.tobytes() == expected.tobytes(), "the samples differ")
