"""The tests of faults.py, in each host."""

import io
import os
import signal
import subprocess
import sys
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
from PIL import Image

import bellevue
from faults import SMB, Faults

BELLEVUE = Path(os.environ["BELLEVUE_BUILD_DIR"], "bin/bellevue")
LAUNCHER = BELLEVUE.with_name("bellevue-oiio")


def ordinary_tga(seed):
    file = io.BytesIO()
    Image.fromarray(np.random.default_rng(seed).integers(0, 9, (30, 40, 3), "u1")).save(file, "TGA")
    return file.getvalue()


class CommandLine(Faults):
    program, old = "bellevue", ordinary_tga(1)

    def start(self, *arguments):
        return subprocess.Popen([BELLEVUE, "encode", *arguments], env=os.environ | self.preload,
                                stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)

    def finish(self, run):
        error = run.communicate()[1]
        self.assertIn(run.returncode, (0, 1), error)
        return error if run.returncode else None

    def paused_at(self, call, *arguments):
        self.arm(pause_at=call)
        run = self.start(*arguments)
        self.assertTrue(os.WIFSTOPPED(os.waitpid(run.pid, os.WUNTRACED)[1]))
        return run


class Output(CommandLine, unittest.TestCase):
    def write(self, path):
        (self.home / "source.tga").write_bytes(ordinary_tga(2))
        return self.finish(self.start(self.home / "source.tga", path))

    def test_a_signal_in_the_writing_leaves_the_old_file(self):
        for number in (signal.SIGTERM, signal.SIGKILL):
            self.prepare()
            run = self.paused_at(b"pwrite64", self.home / "source.tga", self.target)
            run.send_signal(number)
            run.send_signal(signal.SIGCONT)
            run.communicate()
            self.assertEqual((run.returncode, self.outcome(self.name)), (-number, "old"))

    def test_a_signal_does_not_cut_a_copy_short(self):
        self.prepare(link=True)
        run = self.paused_at(b"write", self.home / "source.tga", self.target)
        run.send_signal(signal.SIGTERM)
        run.send_signal(signal.SIGCONT)
        run.communicate()
        self.assertEqual((run.returncode, self.outcome(None)), (-signal.SIGTERM, "new"))


class InPlace(CommandLine, unittest.TestCase):
    copies_in, name = False, "a.tga"

    def write(self, path):
        return self.finish(self.start("--in-place", path))

    def test_a_file_that_another_program_changes_meanwhile_is_left(self):
        def overwrite():  # Neither its size nor its time of modification tells.
            before = self.target.stat()
            while self.target.stat().st_ctime_ns == before.st_ctime_ns:
                self.target.write_bytes(ordinary_tga(3))
                os.utime(self.target, ns=(before.st_atime_ns, before.st_mtime_ns))

        def replace():
            (self.folder / "other").write_bytes(ordinary_tga(3))
            (self.folder / "other").replace(self.target)

        for change in (overwrite, replace):
            self.prepare()
            run = self.paused_at(b"dup", "--in-place", self.target)
            change()
            run.send_signal(signal.SIGCONT)
            self.assertIn("left as it is", self.finish(run))
            self.assertEqual(self.target.read_bytes(), ordinary_tga(3))
            self.assertEqual(os.listdir(self.folder), self.names)


class InPython(Faults):
    """One interpreter runs `script`, which defines write(path), for all the cases."""

    program, old, launcher = Path(sys.executable).name, bellevue.encode(np.eye(9, dtype="u1")), []
    SERVE = """
for path in sys.stdin:
    try:
        print(write(path.strip()) or "", flush=True)
    except OSError as error:
        print(error, flush=True)
"""

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        start = "import sys, numpy\npixels = numpy.arange(3600).astype('u1').reshape(30, 40, 3)\n"
        cls.host = subprocess.Popen(
            [*cls.launcher, sys.executable, "-B", "-c", start + cls.script + cls.SERVE], text=True,
            env=os.environ | cls.preload, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        cls.addClassCleanup(cls.host.communicate)

    def write(self, path):
        print(path, file=self.host.stdin, flush=True)
        answer = self.host.stdout.readline()
        self.assertTrue(answer, "the host has ended")
        return answer.strip() or None


class Python(InPython, unittest.TestCase):
    script = "import bellevue\ndef write(path): bellevue.imwrite(path, pixels)"


class OpenImageIO(InPython, unittest.TestCase):
    launcher = [LAUNCHER]
    script = """import OpenImageIO as oiio
def write(path):
    output, spec = oiio.ImageOutput.create(path), oiio.ImageSpec(40, 30, 3, "uint8")
    spec.attribute("compression", "none" if path.endswith(".tga") else "bellevue")
    spec.attribute("DateTime", "2020:01:02 03:04:05")
    if not (output.open(path, spec) and output.write_image(pixels) and output.close()):
        return " ".join(output.geterror().split()) or "no word of the cause"
"""


class OrdinaryTgaInOpenImageIO(OpenImageIO):
    name, old = "a.tga", ordinary_tga(1)


class Gimp(Faults, unittest.TestCase):
    program, old = "file-bellevue", ordinary_tga(1)

    @classmethod
    def setUpClass(cls):
        import session
        super().setUpClass()
        session.settings_folder(cls.home).mkdir(parents=True)
        session.install_for_user(cls.home, "--from", session.BUILD)
        environment = session.user_environment(cls.home) | cls.preload
        with mock.patch("session.user_environment", return_value=environment):
            cls.gimp = session.Gimp(cls.home)
        cls.addClassCleanup(cls.gimp.kill)
        (cls.home / "source.tga").write_bytes(ordinary_tga(2))
        cls.image, cls.error = cls.gimp.load(cls.home / "source.tga"), session.GimpError

    def write(self, path, image=None):
        try:
            self.gimp.export(image or self.image, path)
        except self.error as error:
            return str(error)
        return None

    def test_a_file_that_gives_its_hidden_channels_is_closed_first(self):
        pixels = np.arange(600).astype("u1").reshape(10, 15, 4)
        bellevue.imwrite(self.target, pixels, channels=["R", "G", "B", "Z"])
        self.arm(rename=SMB)
        self.assertIsNone(self.write(self.target, self.gimp.load(self.target)))
        self.assertEqual(self.plan.renames, 1)
        np.testing.assert_array_equal(bellevue.imread(self.target), pixels)
