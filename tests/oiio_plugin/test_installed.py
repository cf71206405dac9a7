"""The installed plug-in, launcher and examples, from a prefix that has been moved."""

import os
import shlex
import sys
from pathlib import Path

import core
from common import BUILD, Case, picture, save

SAMPLES = Path(__file__).resolve().parents[2] / "samples/oiio"


class Installed(Case):
    def install(self, name):
        for component in ("runtime", "oiio"):
            self.run_program(os.environ["CMAKE"], "--install", BUILD, "--component", component,
                             "--prefix", Path("first").absolute())
        save("in.png", picture(4))
        return Path("first").rename(name).absolute()

    def test_the_launcher_through_a_link_and_the_python_example(self):
        prefix = self.install("with space")
        Path("link").symlink_to(prefix / "bin/bellevue-oiio")
        self.run_program("./link", "oiiotool", "in.png", "--compression", "bellevue", "-o", "a.tga")
        self.assertTrue(core.is_bellevue("a.tga"))

        output = self.run_program("./link", sys.executable, SAMPLES / "convert.py", "in.png",
                                  "b.tga", "100")
        self.assertEqual(output, "b.tga: bellevue, thumbnail 67x45\n")
        self.assert_pixels(core.read("b.tga").pixels, picture(4))

    def test_the_cpp_example_built_with_pkg_config(self):
        description = next(self.install("moved").rglob("bellevue-oiio.pc"))
        search_path = f"{description.parent}:{os.environ.get('PKG_CONFIG_PATH', '')}"
        flags = self.run_program("pkg-config", "--cflags", "--libs", "bellevue-oiio",
                                 PKG_CONFIG_PATH=search_path)
        self.run_program(os.environ["CXX"], "-std=c++17", SAMPLES / "convert.cpp",
                         *shlex.split(flags), "-o", "convert")
        self.assertEqual(self.run_program("./convert", "in.png", "a.tga", "100"),
                         "a.tga: bellevue\n")
        self.assert_pixels(core.read("a.tga").pixels, picture(4))
