"""Configuring says what it will build, and fails if it cannot build what was asked for."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]


class Configuring(unittest.TestCase):
    """The hosts are hidden, but for those that a test describes to pkg-config."""

    @classmethod
    def setUpClass(cls):
        build = tempfile.TemporaryDirectory()  # One for all: the compiler is examined once.
        cls.addClassCleanup(build.cleanup)
        cls.build = build.name

    def setUp(self):
        packages = tempfile.TemporaryDirectory()
        self.addCleanup(packages.cleanup)
        self.packages = Path(packages.name)

    def describe(self, name, version, libraries=""):
        (self.packages / f"{name}.pc").write_text(
            f"prefix=/usr\ngimplibdir=/usr/lib/gimp\nName: {name}\nDescription: {name}\n"
            f"Version: {version}\nLibs: {libraries}\n")

    def configure(self, *options, status=0):
        forget = [f"-U{name}" for name in ("BELLEVUE_*", "*GIMP*", "*GEXIV2*", "*LCMS2*")]
        run = subprocess.run(
            ["cmake", "-S", SOURCE, "-B", self.build, "-G", "Ninja", *forget, "-DBUILD_TESTING=OFF",
             "-DCMAKE_DISABLE_FIND_PACKAGE_OpenEXR=ON", *options], capture_output=True, text=True,
            env=os.environ | {"PKG_CONFIG_LIBDIR": str(self.packages), "PKG_CONFIG_PATH": ""})
        self.assertEqual(run.returncode, status, run.stdout + run.stderr)
        return " ".join(run.stderr.split()) if status else run.stdout

    def lists(self, *options):
        ending = self.configure(*options).split(" will build:\n")[1].split("-- Configuring done")[0]
        return [[line.strip() for line in part.splitlines()]
                for part in ending.split("   and will not build:\n")]

    def test_it_ends_with_the_parts_and_the_reasons(self):
        self.assertEqual(self.lists("-DBELLEVUE_PYTHON_PACKAGE=OFF"), [
            ["the library", "the command line"],
            ["the Python package: BELLEVUE_PYTHON_PACKAGE is off",
             "OpenEXR files: OpenEXR 3 was not found",
             "the mount: libfuse 3.11 or later for Linux was not found",
             "the OpenImageIO plug-in: OpenImageIO 2.4 or later was not found through pkg-config",
             "the GIMP plug-in: neither GIMP 2.10 nor GIMP 3 was found through pkg-config",
             "the benchmarks: BELLEVUE_BENCH is off", "the fuzzers: BELLEVUE_FUZZ is off",
             "the tests: BUILD_TESTING is off"]])

    def test_a_part_that_is_asked_for_must_be_built(self):
        for option, cause in [("OIIO", "OpenImageIO 2.4"), ("GIMP", "neither GIMP"),
                              ("EXR", "OpenEXR 3"), ("MOUNT", "libfuse"),
                              ("FUZZ", "they need Clang")]:
            self.assertRegex(self.configure(f"-DBELLEVUE_{option}=ON", status=1),
                             f"BELLEVUE_{option} asks for .*, but {cause}")
        self.assertIn("belong to the command line",
                      self.configure("-DBELLEVUE_EXR=ON", "-DBELLEVUE_TOOLS=OFF", status=1))

    def test_gimp_takes_gexiv2_by_either_name(self):
        for name in ("gimp-3.0", "gimpui-3.0"):
            self.describe(name, "3.2.0")
        self.describe("lcms2", "2.14")
        self.assertIn("the GIMP plug-in: GIMP 3.2 was found without gexiv2 0.14 or later",
                      self.lists()[1])
        self.describe("gexiv2-0.16", "0.16.0")
        self.assertIn("the GIMP plug-in, for GIMP 3.2", self.lists("-DBELLEVUE_GIMP=ON")[0])
