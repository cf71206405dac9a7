"""The installed project that these tests use. Run as a script, it installs the given build."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
PREFIX = Path(os.environ["BELLEVUE_PREFIX"])
LIBDIR = PREFIX / os.environ["BELLEVUE_LIBDIR"]
# Where a test is about the way of building, and not about the code that comes out.
QUICK_BUILD = ("-DCMAKE_BUILD_TYPE=None", "-DCMAKE_UNITY_BUILD=ON",
               "-DCMAKE_CXX_FLAGS=-DHWY_COMPILE_ONLY_STATIC")


class InstalledTest(unittest.TestCase):
    """Runs commands in a scratch folder, with the installed programs on PATH."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)

    def snapshot(self):
        """A git repository without the tests and the plug-ins, which its users must not need."""
        repository = self.scratch / "repository"
        shutil.copytree(SOURCE / "codec", repository / "codec")
        for name in ("CMakeLists.txt", "Packaging.cmake", "LICENSE"):
            shutil.copy(SOURCE / name, repository)
        for arguments in ("init -b main", "add .", "commit -m Snapshot"):
            self.output_of("git", "-c", "user.name=test", "-c", "user.email=", *arguments.split(),
                           cwd=repository, GIT_CONFIG_GLOBAL=os.devnull)
        return repository

    def output_of(self, *command, cwd=None, **variables):
        path = os.pathsep.join([str(PREFIX / "bin"), "/usr/bin", os.environ["PATH"]])
        run = subprocess.run(command, cwd=cwd or self.scratch, stdin=subprocess.DEVNULL,
                             env={**os.environ, "PATH": path, **variables}, timeout=800,
                             capture_output=True, text=True, errors="replace")
        self.assertEqual(run.returncode, 0, f"\n{run.stdout[-3000:]}\n{run.stderr[-3000:]}")
        return run.stdout


if __name__ == "__main__":
    # Moving the prefix afterwards shows that no installed file depends on where it was put.
    first_place = PREFIX.with_name("first-place")
    shutil.rmtree(PREFIX, ignore_errors=True)
    subprocess.run(["cmake", "--install", sys.argv[1], "--prefix", first_place], check=True)
    first_place.rename(PREFIX)
