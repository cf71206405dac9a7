"""Test pictures, and the command line as the plug-in's peer."""
import json
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

from session import BUILD, SOURCE, Gimp, install_for_user, settings_folder

RENDER = SOURCE / "samples/images/render.png"
TUPLE_TYPES = ["GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"]

needs_oiiotool = unittest.skipUnless(
    shutil.which("oiiotool") and (BUILD / "bin/bellevue-oiio").exists(),
    "oiiotool or the OpenImageIO plug-in is missing")


def run(*command):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if result.returncode != 0:
        raise AssertionError(f"{Path(command[0]).name} failed: {result.stderr}")
    return result.stdout


def bellevue(*arguments):
    return run(BUILD / "bin/bellevue", *arguments)


def oiiotool(*arguments):
    return run(BUILD / "bin/bellevue-oiio", "oiiotool", *arguments)


def info(path):
    return json.loads(bellevue("info", "--json", path))


def texts(path):
    return {text["key"]: text["value"] for text in info(path)["texts"]}


def noise(channels, bits=8, width=61, height=37):
    """Every kind of value, and colour under fully transparent pixels."""
    dtype = np.uint8 if bits == 8 else np.uint16
    random = np.random.default_rng(channels)
    pixels = random.integers(0, 1 << bits, (height, width, channels), dtype)
    if channels in (2, 4):
        pixels[::3, :, -1] = 0
    return pixels


def encode(pixels, path, *options):
    height, width, channels = pixels.shape
    header = (f"P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\n"
              f"MAXVAL {np.iinfo(pixels.dtype).max}\n"
              f"TUPLTYPE {TUPLE_TYPES[channels - 1]}\nENDHDR\n")
    source = path.with_suffix(".pam")
    source.write_bytes(header.encode() + pixels.astype(pixels.dtype.newbyteorder(">")).tobytes())
    bellevue("encode", source, path, *options)
    return path


def write_png(pixels, path):
    """Through the command line, since Pillow has no 16-bit colour."""
    bellevue("decode", encode(pixels, path.with_suffix(".for-png")), path)
    return path


def read(path):
    """The pixels of a Bellevue file or a PNG, as rows of columns of channels."""
    with tempfile.TemporaryDirectory() as folder:
        if path.suffix == ".png":
            bellevue("encode", path, path := Path(folder, "picture.btga"))
        bellevue("decode", path, Path(folder, "picture.pam"))
        header, data = Path(folder, "picture.pam").read_bytes().split(b"ENDHDR\n", 1)
    size = {name: int(value) for name, value in re.findall(rb"(\w+) (\d+)", header)}
    samples = np.frombuffer(data, np.uint8 if size[b"MAXVAL"] == 255 else ">u2")
    return samples.reshape(size[b"HEIGHT"], size[b"WIDTH"], size[b"DEPTH"])


class GimpTest(unittest.TestCase):
    """The cases of a class share a GIMP, with the plug-in installed as a user would."""

    @classmethod
    def start_gimp(cls):
        return Gimp(cls.home)

    @classmethod
    def setUpClass(cls):
        cls.home = Path(tempfile.mkdtemp(prefix="bellevue-gimp-")).resolve()
        cls.addClassCleanup(shutil.rmtree, cls.home)
        settings_folder(cls.home).mkdir(parents=True)  # Spares the installer a start of GIMP.
        install_for_user(cls.home, "--from", BUILD)
        cls.gimp = cls.start_gimp()
        cls.addClassCleanup(lambda: cls.gimp.kill())

    def setUp(self):
        self.folder = self.home / self._testMethodName
        self.folder.mkdir()
        self.log_start = self.gimp.log.stat().st_size

    def tearDown(self):
        log = self.gimp.log.read_bytes()[self.log_start:].decode(errors="replace")
        self.assertEqual(re.findall(r"file-bellevue.*(?:CRITICAL|fatal error).*", log)[:1], [])

    def open(self, pixels):
        """An image that never was a Bellevue file."""
        return self.gimp.load(write_png(pixels, self.folder / "opened.png"))

    def seen(self, image):
        """The pixels of an image of one layer, by way of GIMP's own PNG exporter."""
        return read(self.gimp.save_png(image, self.folder / "seen.png"))

    def assert_pixels(self, actual, expected, tolerance=0):
        self.assertEqual(actual.shape, expected.shape)
        self.assertLessEqual(np.abs(actual.astype(int) - expected.astype(int)).max(), tolerance)
