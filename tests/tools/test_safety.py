"""Nothing that goes wrong harms an existing file."""

import os
import pty
import resource
import signal
import stat
import subprocess
import time
from pathlib import Path

from image_files import bgr, noise, picture, pnm, read_pam, tga
from program_test import BELLEVUE, ProgramTest, files_under, write

PIXELS = noise(40, 30, 3)
TGA = tga(bgr(PIXELS))


def with_little_room():
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))


def has_open(process, path):
    try:
        return os.path.samefile(f"/proc/{process}/fd/3", path)
    except OSError:
        return False


class Outputs(ProgramTest):
    def setUp(self):
        super().setUp()
        self.input = write("in.tga", TGA)
        self.old = write("old.tga", b"precious")

    def tearDown(self):
        self.assertEqual(self.input.read_bytes(), TGA)
        self.assertEqual(self.old.read_bytes(), b"precious")

    def test_no_room(self):
        self.encode(TGA)
        for arguments in ("encode in.tga old.tga", "encode --in-place in.tga",
                          "decode image.btga old.tga", "decode image.btga old.tga --format png"):
            self.assert_fails("cannot write .*too large", *arguments.split(),
                              preexec_fn=with_little_room)

    def test_full_device(self):
        self.assert_fails("No space left", "encode", "in.tga", "/dev/full")
        with open("/dev/full", "wb") as full:
            run = subprocess.run([BELLEVUE, "info", "in.tga"], stdout=full, stderr=subprocess.PIPE)
        self.assertEqual((run.returncode, run.stderr),
                         (1, b"bellevue: cannot write standard output\n"))

    def test_input_that_goes_bad_at_its_end(self):
        bad = pnm(noise(600, 600, 1, top=9), 9)[:-1] + b"\xff"
        self.assert_fails("above the maxval", "encode", write("bad.pgm", bad), "old.tga")

    def test_output_that_is_the_input(self):
        os.symlink("in.tga", "soft.tga")
        os.link("in.tga", "hard.tga")
        for name in ("in.tga", "./in.tga", "soft.tga", "hard.tga"):
            self.assert_fails("same file", "encode", "in.tga", name)
        for line in ('"$0" encode - in.tga <in.tga', '"$0" encode in.tga - >>in.tga'):
            self.assert_fails("same file", "-c", line, BELLEVUE, program="sh")

    def test_read_only_output(self):
        self.old.chmod(0o444)
        as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
        probe = subprocess.run([*as_user, "test", "!", "-w", "old.tga"], capture_output=True)
        if probe.returncode != 0:
            self.skipTest("root cannot give up its right to write here")
        self.assert_fails("old.tga: Permission denied", *as_user, BELLEVUE, "encode", "in.tga",
                          "old.tga", program="env")

    def test_large_output_is_whole(self):
        pixels = noise(600, 500, 3)
        self.encode(pnm(pixels))
        self.bellevue("decode", "image.btga", write("large.pam", b"older"))
        self.assert_pixels(read_pam(Path("large.pam").read_bytes()), pixels)

    def test_missing_folder(self):
        self.assert_fails("cannot write no/a.tga: No such", "encode", "in.tga", "no/a.tga")
        self.assert_fails("no.tga: cannot open it: No such", "encode", "no.tga", "old.tga")

    def test_signals(self):
        write("large.ppm", pnm(picture(1000, 1000)))
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
            # The search for a target takes long. test_faults.py has signals in the writing.
            with subprocess.Popen([BELLEVUE, "encode", "large.ppm", "old.tga", "--target-psnr=40",
                                   "--effort=9", "--simd=portable"],
                                  preexec_fn=lambda: signal.signal(signal.SIGINT,
                                                                   signal.SIG_DFL)) as run:
                while run.poll() is None and not has_open(run.pid, "large.ppm"):
                    time.sleep(0.001)
                run.send_signal(number)
            self.assertEqual(run.returncode, -number)
            if number != signal.SIGKILL:
                self.assertEqual(files_under(), ["in.tga", "large.ppm", "old.tga"])

    def test_links_and_permissions_stay(self):
        write("real.tga", b"").chmod(0o600)
        os.symlink("real.tga", "link.tga")
        self.bellevue("encode", "in.tga", "link.tga")
        self.assertTrue(Path("link.tga").is_symlink())
        self.assert_pixels(self.decoded("real.tga"), PIXELS)
        self.bellevue("encode", "in.tga", "new.tga", umask=0o027)
        self.assertEqual([stat.S_IMODE(os.stat(name).st_mode) for name in ("real.tga", "new.tga")],
                         [0o600, 0o640])

    def test_pipes_and_devices_are_written_directly(self):
        expected = self.bellevue("encode", "in.tga", "-")
        self.assertEqual(self.bellevue("encode", "in.tga", "/dev/stdout"), expected)
        self.bellevue("-c", 'exec >log; printf x; "$0" encode in.tga /dev/stdout', BELLEVUE,
                      program="sh")
        self.assertEqual(Path("log").read_bytes(), b"x" + expected)
        os.mkfifo("pipe")
        with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
            self.bellevue("encode", "in.tga", "pipe")
            self.assertEqual(pipe.read(), expected)
        self.assertTrue(Path("pipe").is_fifo())
        self.bellevue("decode", "-", "/dev/null", stdin=expected)
        self.assertTrue(Path("/dev/null").is_char_device())

    def test_terminal_gets_no_image(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        self.assert_fails("terminal", "encode", "in.tga", os.ttyname(terminal))
