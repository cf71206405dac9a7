"""imread and imwrite."""

import errno
import os
import resource
from pathlib import Path
from unittest import mock

import numpy as np

import bellevue
from arrays import Case, ramp
from bellevue import imread, imwrite


class Files(Case):
    def test_a_round_trip(self):
        for name in ("\u65e5\u672c.tga", Path("a.btga")):
            imwrite(name, ramp(), effort=1)
            self.assert_bits(imread(name), ramp())
            self.assertEqual(bellevue.info(name).options["effort"], 1)
        self.assertEqual(len(os.listdir()), 2)

    def test_errors_name_the_file(self):
        Path("text.tga").write_text("not a picture " * 30)
        self.assertRaisesRegex(bellevue.Error, "text.tga: .*Bellevue", imread, "text.tga")
        self.assertRaisesRegex(FileNotFoundError, "none/a.tga", imwrite, "none/a.tga", ramp())

    def test_a_failed_write_leaves_the_old_file(self):
        imwrite("a.tga", ramp())
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, limits[1]))
        try:
            self.assertRaises(OSError, imwrite, "a.tga",
                              np.random.default_rng(1).integers(0, 255, (99, 99), "u1"))
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        self.assert_bits(imread("a.tga"), ramp())
        self.assertEqual(os.listdir(), ["a.tga"])

    def test_a_disk_that_holds_only_the_draft_leaves_a_linked_file(self):
        imwrite("a.tga", ramp())
        os.link("a.tga", "hard.tga")
        with mock.patch("os.posix_fallocate", side_effect=OSError(errno.ENOSPC, "No space")):
            self.assertRaisesRegex(OSError, "No space.*a.tga", imwrite, "a.tga", ramp(4))
        self.assert_bits(imread("a.tga"), ramp())
        self.assertEqual(sorted(os.listdir()), ["a.tga", "hard.tga"])

    def test_links_and_permissions_are_kept(self):
        imwrite("a.tga", ramp(height=300))
        os.chmod("a.tga", 0o640)
        os.symlink("a.tga", "soft.tga")
        imwrite("soft.tga", ramp(4, height=300))
        self.assert_bits(imread("a.tga"), ramp(4, height=300))
        os.link("a.tga", "hard.tga")
        imwrite("a.tga", ramp(1))
        self.assert_bits(imread("hard.tga"), ramp(1))
        self.assertEqual(os.stat("a.tga").st_mode & 0o777, 0o640)
        self.assertEqual(sorted(os.listdir()), ["a.tga", "hard.tga", "soft.tga"])
