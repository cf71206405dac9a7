"""Many files and folder trees."""

import json
import os
import pty
import subprocess
import zlib
from pathlib import Path

from image_files import bgr, chunk, noise, picture, png, pnm, tga
from program_test import BELLEVUE, ProgramTest, files_under, read_with_pillow, write

PIXELS = picture(40, 30)
TGA = tga(bgr(PIXELS))


class Folders(ProgramTest):
    def setUp(self):
        super().setUp()
        for name, content in {"a.png": png(PIXELS), "B.TGA": TGA, "deep/er/c.v2.ppm": pnm(PIXELS),
                              "notes.txt": b"words", "._a.png": b"attributes"}.items():
            write("in/" + name, content)
        self.outputs = ["B.TGA", "a.tga", "deep/er/c.v2.tga"]

    def summary(self, *arguments, **options):
        return self.bellevue(*arguments, "--threads", "3", **options).decode()

    def test_there_and_back(self):
        self.assertRegex(self.summary("encode", "in", "out"),
                         r"^Encoded 3 files: .* to .*, .* saved \(\d+\.\d%\)\. 2 of other kinds")
        self.assertEqual(self.messages, "")
        self.assertEqual(files_under("out"), self.outputs)
        write("out/plain.tga", TGA)
        self.assertRegex(self.summary("verify", "out"), "^Verified 3 files.* 1 not Bellevue")
        self.assertEqual([json.loads(line)["format"]
                          for line in self.summary("info", "--json", "out").splitlines()],
                         ["bellevue"] * 3 + ["tga"])
        self.summary("decode", "out", "-o", "back", "--format", "png")
        self.assertEqual(files_under("back"), ["B.png", "a.png", "deep/er/c.v2.png"])
        for name in files_under("back"):
            self.assert_pixels(read_with_pillow("back/" + name), PIXELS)

    def test_several_inputs_keep_their_names(self):
        self.summary("encode", "in/a.png", "in/deep/", "in/./a.png", "out/", "--format", "btga")
        self.assertEqual(files_under("out"), ["a.btga", "deep/er/c.v2.btga"])

    def test_one_bad_file_does_not_stop_the_rest(self):
        write("in/bad/A.tga", TGA[:99])
        self.assertRegex(self.summary("encode", "in", "out", status=1), "^Encoded 3 .* 1 failed")
        self.assertRegex(self.messages, "in/bad/A.tga: .*truncated")
        self.assertEqual(files_under("out"), self.outputs)
        self.assertEqual(len(self.summary("info", "--json", "in", status=1).splitlines()), 3)

    def test_inputs_that_share_an_output_are_refused(self):
        write("in/a.tga", TGA)
        self.assertIn("2 failed", self.summary("encode", "in", "out", status=1))
        self.assertIn("in/a.png: refused, because it and in/a.tga", self.messages)
        self.assertNotIn("a.tga", files_under("out"))

    def test_no_input_is_overwritten(self):
        write("in/deep/B.TGA", tga(noise(2, 2, 3)))
        self.summary("encode", "in/B.TGA", "in/deep/B.TGA", "in/deep", status=1)
        self.assertEqual(Path("in/deep/B.TGA").read_bytes(), tga(noise(2, 2, 3)))
        self.summary("encode", "in", "in", status=1)
        self.assertEqual(Path("in/B.TGA").read_bytes(), TGA)

    def test_outputs_are_not_taken_as_inputs(self):
        Path("in/B.TGA").unlink()
        os.symlink("..", "in/deep/loop")
        for folder in ("in/out", "in/out", "in/deep", "in/deep"):
            source = "in" if folder == "in/out" else folder
            self.assertIn("Encoded 2" if source == "in" else "Encoded 1",
                          self.summary("encode", source, folder))

    def test_resume_does_only_what_is_missing_stale_or_different(self):
        def resume(*options):
            return self.summary("encode", "in", "out", "--resume", *options)

        self.assertIn("Encoded 3", resume())
        self.assertRegex(resume("--tune", "psnr"), "Encoded 0 files. 3 already done")
        Path("out/a.tga").unlink()
        os.utime("out/B.TGA", (1, 1))
        self.assertRegex(resume(), "Encoded 2 .* 1 already done")
        write("out/a.tga", Path("out/a.tga").read_bytes()[:-9])
        self.assertIn("Encoded 1 file:", resume())
        self.assertIn("Encoded 3", resume("--quality", "50"))
        self.summary("decode", "out", "back")
        self.assertIn("3 already done", self.summary("decode", "out", "back", "--resume"))
        self.assertIn("Decoded 3",
                      self.summary("decode", "out", "back", "--resume", "--scale", "2"))

    def test_progress_bar_on_a_terminal(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        subprocess.run([BELLEVUE, "encode", "in", "out"], stdout=terminal, stderr=terminal,
                       check=True)
        shown = b""
        while not shown.endswith(b"\n"):
            shown += os.read(screen, 4096)
        self.assertRegex(shown.decode(), r"\[-+\] 0/3 files.*\[#+\] 3/3 files\r +\rEncoded 3 files")


class InPlace(ProgramTest):
    def test_replaces_tgas_and_keeps_their_permissions(self):
        write("in/a.tga", TGA).chmod(0o640)
        write("in/b.TGA", TGA).chmod(0o444)
        write("in/c.png", png(PIXELS))
        write("in/cut.tga", TGA[:-1])
        os.symlink(write("elsewhere.tga", TGA).resolve(), "in/link.tga")
        if os.geteuid() == 0:
            os.chown("in/a.tga", 1234, 5678)
        before = {name: os.stat(name) for name in ("in/a.tga", "in/b.TGA")}
        names = files_under()

        self.assertRegex(self.bellevue("encode", "--in-place", "in", status=1),
                         b"Encoded 2 .*1 failed")
        self.assertEqual(files_under(), names)
        self.assertEqual(Path("in/cut.tga").read_bytes(), TGA[:-1])
        self.assertEqual(Path("elsewhere.tga").read_bytes(), TGA)
        for name, old in before.items():
            new = os.stat(name)
            self.assertEqual((new.st_mode, new.st_uid, new.st_gid),
                             (old.st_mode, old.st_uid, old.st_gid))
            self.assert_pixels(self.decoded(name), PIXELS)

        Path("in/cut.tga").unlink()
        self.assertIn(b"2 already Bellevue",
                      self.bellevue("encode", "--in-place", "in", "--quality=9"))
        self.bellevue("decode", "--in-place", "in")
        self.assert_pixels(read_with_pillow("in/a.tga"), PIXELS)

    def test_lossy(self):
        self.bellevue("encode", "--in-place", write("a.tga", TGA), "a.tga", "--quality", "80")
        self.assertEqual(self.info("a.tga")["quality"], 80)

    def test_other_formats_are_left(self):
        self.assert_fails("PNG file", "encode", "--in-place", write("a.tga", png(PIXELS)))
        self.assertEqual(Path("a.tga").read_bytes(), png(PIXELS))

    def test_decoding_does_not_lose_metadata(self):
        write("a.png", png(PIXELS, before=chunk(b"iCCP", b"a\0\0" + zlib.compress(b"profile"))))
        self.bellevue("encode", "a.png", "a.tga")
        self.assert_fails("ICC profile.*--strip", "decode", "--in-place", "a.tga")
        self.assertEqual(self.info("a.tga")["icc_bytes"], 7)
        self.bellevue("decode", "--in-place", "a.tga", "--strip")
        self.assert_pixels(read_with_pillow("a.tga"), PIXELS)
