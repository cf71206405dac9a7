"""What a replaced file keeps, and when --resume replaces one."""

import os
import struct
import subprocess
from pathlib import Path

from image_files import bgr, noise, picture, png, chunk, tga
from program_test import BELLEVUE, ProgramTest, write

TGA = tga(bgr(picture(40, 30)))
ACL = "system.posix_acl_access"


def acl(user, owner_rights=6):
    """Linux's form of a list that also lets `user` read and write."""
    nobody = 2**32 - 1
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in [
        (1, owner_rights, nobody), (2, 6, user), (4, 4, nobody), (16, 6, nobody), (32, 0, nobody)])


def rights(path):
    status = os.stat(path)
    return (status.st_mode, status.st_uid, status.st_gid,
            {name: os.getxattr(path, name) for name in os.listxattr(path)})


class InPlace(ProgramTest):
    def without(self, capabilities):
        """The start of a command that even root runs without them."""
        start = ["setpriv", f"--bounding-set={capabilities}"] if os.geteuid() == 0 else []
        if subprocess.run([*start, "true"], capture_output=True).returncode != 0:
            self.skipTest("root cannot give up its rights here")
        return [*start, BELLEVUE]

    def test_rights_are_exactly_the_old_ones(self):
        paths = [write(f"in/{name}.tga", TGA) for name in ("plain", "listed")]
        paths[0].chmod(0o2750)
        try:
            os.setxattr(paths[1], "user.origin", b"scanner")
            os.setxattr(paths[1], ACL, acl(1234, owner_rights=4))
            os.setxattr("in", "system.posix_acl_default", acl(5678))
        except OSError:
            self.skipTest("this file system has no access control lists")
        before = list(map(rights, paths))
        for command in ("encode", "decode"):
            summary = self.bellevue(*self.without("-dac_override,-fsetid"), command, "--in-place",
                                    "in", program="env")
            self.assertIn(b"coded 2 files", summary)
            self.assertEqual(list(map(rights, paths)), before)
        self.bellevue("encode", paths[1], paths[0])
        self.assertNotIn(ACL, os.listxattr(paths[0]))

    def test_file_whose_owner_cannot_be_kept_is_left(self):
        if os.geteuid() != 0:
            self.skipTest("only root can make another user's file")
        os.chown(write("a.tga", TGA), 1234, 5678)
        self.assert_fails("left as it is.*owner", *self.without("-chown"), "encode", "--in-place",
                          "a.tga", program="env")
        self.assertEqual(Path("a.tga").read_bytes(), TGA)

    def test_hard_links_stay_linked(self):
        os.link(write("in/a.tga", TGA), "in/b.tga")
        self.assert_fails("a.tga: left as it is.*2 hard links", "encode", "--in-place", "in")
        self.assertTrue(os.path.samefile("in/a.tga", "in/b.tga"))
        self.assertEqual(Path("in/a.tga").read_bytes(), TGA)
        self.bellevue("encode", "in/a.tga", "c.tga")
        os.link("c.tga", "d.tga")
        self.assertIn(b"1 already", self.bellevue("encode", "--in-place", "c.tga"))
        self.assert_fails("hard links", "decode", "--in-place", "c.tga")

    def test_keep_times(self):
        times = (1_100_000_000_123_456_000, 1_000_000_000_654_321_000)
        os.utime(write("a.tga", TGA), ns=times)
        self.bellevue("encode", "--in-place", "a.tga", "--keep-times")
        self.assertEqual((os.stat("a.tga").st_atime_ns, os.stat("a.tga").st_mtime_ns), times)
        self.bellevue("decode", "a.tga", "b.png", "--keep-times")
        self.assertEqual(os.stat("b.png").st_mtime_ns, times[1])
        self.bellevue("decode", "--in-place", "a.tga")
        self.assertGreater(os.stat("a.tga").st_mtime_ns, times[1])


class Resume(ProgramTest):
    def setUp(self):
        super().setUp()
        write("in/a.png", png(picture(40, 30, 4), before=chunk(b"tEXt", b"Author\0me")))

    def redoes(self, *options, command=("encode", "in", "out"), output="out/a.tga"):
        summary = self.bellevue(*command, "--resume", *options)
        self.bellevue(*command[:2], "fresh", *options)
        self.assertEqual(Path(output).read_bytes(), Path("fresh", Path(output).name).read_bytes())
        return b"already done" not in summary

    def test_any_option_that_changes_the_output(self):
        for options in ("", "--target-psnr 30", "--target-psnr 45", "--target-size 1200",
                        "--target-size 9k", "--bits 16", "--strip", "--alpha ignore",
                        "--keep-times"):
            self.assertTrue(self.redoes(*options.split()), options)
            self.assertFalse(self.redoes(*options.split(), "--threads", "2"), options)

    def test_decoding_options(self):
        self.bellevue("encode", write("b/a.tga", TGA), "coded/")
        where = {"command": ("decode", "coded", "out")}
        for options in ("", "--rle", "--original", "--region 0,0,9,9", "--region 1,1,9,9"):
            self.assertTrue(self.redoes(*options.split(), **where), options)
            self.assertFalse(self.redoes(*options.split(), **where), options)

    def test_source_replaced_by_an_older_file_of_the_same_size_and_time(self):
        Path("in/a.png").unlink()
        for top in (255, 254):
            os.utime(write("in/a.tga", tga(noise(9, 9, 3, top))), (1, 1))
            self.assertTrue(self.redoes())

    def test_output_without_a_stamp_is_compared(self):
        self.redoes()
        for change, redone in ((0, False), (1, True)):
            content = bytearray(Path("out/a.tga").read_bytes())
            content[100] ^= change
            Path("out/a.tga").unlink()
            number = write("out/a.tga", content).stat().st_ino
            self.assertEqual(self.redoes(), redone)
            self.assertEqual(os.stat("out/a.tga").st_ino != number, redone)

    def test_stamp_saves_the_work(self):
        write("in/a.png", tga(noise(2, 2, 4) * [1, 1, 1, 0]))
        self.bellevue("encode", "in", "out")
        self.assertIn("note", self.messages)
        if not os.listxattr("out/a.tga"):
            self.skipTest("this file system has no extended attributes")
        self.assertIn(b"1 already done", self.bellevue("encode", "in", "out", "--resume"))
        self.assertEqual(self.messages, "")
