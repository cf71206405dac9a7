"""The Python package, installed in each way and used outside the checkout."""

import os
import shutil
import sys

from installed import PREFIX, QUICK_BUILD, InstalledTest

USE = """
import bellevue, bellevue.pillow, numpy, PIL.Image
pixels = numpy.arange(48, dtype="u1").reshape(4, 4, 3)
bellevue.imwrite("a.tga", pixels)
assert (numpy.asarray(PIL.Image.open("a.tga")) == pixels).all()
print(bellevue.__file__, *{line.split()[-1] for line in open("/proc/self/maps")
                           if "libbellevue" in line})
"""
# Debian has the build's requirements as wheels, so nothing is downloaded.
PIP = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": "/usr/share/python-wheels", "PIP_NO_CACHE_DIR": "1",
       "CMAKE_ARGS": " ".join(QUICK_BUILD)}


class Python(InstalledTest):
    def check(self, python, place, **variables):
        module, library = self.output_of(python, "-B", "-c", USE, **variables).split()
        for path in (module, library):
            self.assertTrue(os.path.realpath(path).startswith(str(place.resolve())), path)

    def test_cmake_install(self):
        self.check(sys.executable, PREFIX, PYTHONPATH=PREFIX / "lib/python3/dist-packages")

    def test_a_wheel_made_from_a_git_url(self):
        """Installing from a URL builds the same wheel, so one build serves for both."""
        repository = self.snapshot()
        self.output_of(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip",
                       "env")
        pip = ("env/bin/python", "-m", "pip")
        self.output_of(*pip, "wheel", "--no-deps", "--wheel-dir=dist",
                       f"git+{repository.as_uri()}#subdirectory=codec/python", **PIP)
        shutil.rmtree(repository)
        (wheel,) = (self.scratch / "dist").iterdir()
        self.assertRegex(wheel.name, r"^bellevue-[\d.]+-py3-none-linux")
        self.output_of(*pip, "install", wheel, **PIP)
        self.check("env/bin/python", self.scratch / "env")
        self.assertTrue(list((self.scratch / "env").rglob("bellevue/py.typed")))
