"""imread and imwrite."""

import errno
import os
import resource
import subprocess
import sys
import unittest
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

    def test_an_interrupted_copy_says_where_the_draft_is(self):
        imwrite("a.tga", ramp())
        os.link("a.tga", "hard.tga")
        with mock.patch("os.fsync", side_effect=[None, KeyboardInterrupt]):
            with self.assertRaisesRegex(KeyboardInterrupt, "kept in") as caught:
                imwrite("a.tga", ramp(4))
        self.assert_bits(imread(str(caught.exception).split("kept in ")[1]), ramp(4))

    @unittest.skipUnless(os.geteuid() == 0, "it takes root to act as another user")
    def test_another_users_file_keeps_its_owner_or_is_refused(self):
        for folder, file in ((0o777, 0o666), (0o755, 0o666), (0o777, 0o644)):
            imwrite("a.tga", ramp())
            os.chmod(".", folder)
            os.chmod("a.tga", file)
            os.seteuid(65534)
            try:
                imwrite("a.tga", ramp(4))
            except PermissionError as error:
                self.assertIn("the old file is unchanged", str(error))
            finally:
                os.seteuid(0)
            self.assert_bits(imread("a.tga"), ramp(4 if file == 0o666 else 3))
            self.assertEqual((os.stat("a.tga").st_uid, os.listdir()), (0, ["a.tga"]))

    def test_standard_output_is_written_directly(self):
        script = "import bellevue; bellevue.imwrite('/dev/stdout', bellevue.imread('a.tga'))"
        imwrite("a.tga", ramp())
        with open("redirected", "w+b") as redirected:
            subprocess.run([sys.executable, "-B", "-c", script], stdout=redirected, check=True)
            redirected.seek(0)
            self.assert_bits(bellevue.decode(redirected.read()), ramp())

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
