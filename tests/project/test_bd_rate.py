"""The benchmarks' BD-rate, on curves whose answer is known."""

import math
import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "bench"))
from harness import Point  # noqa: E402
from size import bd_rate  # noqa: E402


def curve(factor, levels):
    """Bytes double every 5 dB."""
    return [Point(round(factor * 1e6 * 2 ** (level / 5)), level, 0) for level in levels]


def against_reference(points):
    return bd_rate(points, curve(1, (30, 34, 40)), lambda point: point.luma)


class BdRate(unittest.TestCase):
    def test_is_the_change_in_bytes_wherever_the_curves_were_sampled(self):
        rate, covered = against_reference(curve(0.7, (45, 25, 33)))
        self.assertAlmostEqual(rate, -0.3, places=5)
        self.assertEqual(covered, 1)

    def test_tells_how_much_of_the_range_is_shared(self):
        rate, covered = against_reference(curve(2, (36, 50)))
        self.assertAlmostEqual(rate, 1, places=5)
        self.assertAlmostEqual(covered, 0.4)

    def test_is_undefined_for_curves_that_do_not_overlap(self):
        rate, covered = against_reference(curve(1, (41, 50)))
        self.assertTrue(math.isnan(rate))
        self.assertEqual(covered, 0)
