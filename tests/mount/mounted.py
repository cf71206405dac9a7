"""A store and its view, in a scratch folder."""

import os
import shutil
import subprocess
import time
from pathlib import Path

from image_files import bgr, picture, png, runs, tga, with_extension
from program_test import BELLEVUE, ProgramTest, write

STORE, VIEW = Path("store"), Path("view")
PLAIN = with_extension(tga(bgr(picture(70, 50))), author=b"me", developer=b"private")
RUN_LENGTH = tga(runs(300, 9, 4), descriptor=8, rle=True)
PNG = png(picture(40, 30, 4))


def is_compressed(name):
    return (STORE / name).read_bytes()[18:27] == b"BELLEVUE\0"


class MountTest(ProgramTest):
    def setUp(self):
        if not shutil.which("fusermount3") or not os.access("/dev/fuse", os.R_OK | os.W_OK):
            print("FUSE is not usable here")
            self.skipTest("no FUSE")
        super().setUp()
        STORE.mkdir()
        VIEW.mkdir()
        self.daemon = None
        self.addCleanup(self.unmount)

    def store(self, name, contents, *options):
        """Converts a file into the store, under the name that it is to have in the view."""
        stored = STORE / (name if name.lower().endswith(".tga") else name + ".btga")
        stored.parent.mkdir(parents=True, exist_ok=True)
        self.bellevue("encode", write("source", contents), stored, *options)
        return stored

    def wait_until(self, condition):
        deadline = time.monotonic() + 60  # Reached only when something is wrong.
        while not condition():
            self.assertLess(time.monotonic(), deadline, self.log())
            time.sleep(0.003)

    def mount(self, *options, **variables):
        self.daemon = subprocess.Popen([BELLEVUE, "mount", "--foreground", "--log=log",
                                        *options, STORE, VIEW], env=os.environ | variables)
        place = f" {VIEW.resolve()} "
        self.wait_until(lambda: place in Path("/proc/self/mounts").read_text()
                        or self.daemon.poll() is not None)
        self.assertIsNone(self.daemon.returncode)

    def unmount(self):
        """Returns the exit status, once all that was written is compressed."""
        subprocess.run(["fusermount3", "-uzq", VIEW])
        daemon, self.daemon = self.daemon, None
        try:
            return daemon and daemon.wait(60)
        finally:
            if daemon:
                daemon.kill()

    def remount(self, *options):
        self.assertEqual(self.unmount(), 0)
        self.mount(*options)

    def log(self):
        return Path("log").read_text() if Path("log").exists() else ""

    def assert_shows(self, name, contents):
        self.assertEqual((VIEW / name).stat().st_size, len(contents), name)
        self.assertTrue((VIEW / name).read_bytes() == contents, name)
