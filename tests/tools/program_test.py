"""Runs the built programs in a scratch folder."""

import configparser
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

from image_files import read_pam

BUILD = Path(os.environ["BELLEVUE_BUILD"])
BELLEVUE = BUILD / "bin/bellevue"
SHARED = Path(os.environ["BELLEVUE_SHARED_DIR"])
SHARE = Path(__file__).resolve().parents[2] / "codec/tools/share"

# Under CI the test runs all the same, and fails.
needs_shared_data = unittest.skipUnless(SHARED.is_dir() or os.environ.get("CI"),
                                        "the public test data is not there")
needs_openexr = unittest.skipIf(os.environ.get("BELLEVUE_HAS_OPENEXR") == "0"
                                and not os.environ.get("CI"), "built without OpenEXR")


def read_with_pillow(path, mode=None):
    with Image.open(path) as image:
        return np.atleast_3d(np.asarray(image.convert(mode) if mode else image))


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def files_under(folder="."):
    return sorted(str(path.relative_to(folder)) for path in Path(folder).rglob("*")
                  if not path.is_dir())


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(scratch.name)

    def bellevue(self, *arguments, status=0, stdin=b"", program=BELLEVUE, **options):
        """Returns standard output, and leaves standard error in self.messages."""
        run = subprocess.run([program, *map(str, arguments)], input=stdin, capture_output=True,
                             timeout=120, **options)
        self.messages = run.stderr.decode()
        self.assertEqual(run.returncode, status, f"{arguments}: {self.messages}")
        return run.stdout

    def psnr(self, *arguments, **options):
        return self.bellevue(*arguments, program=BUILD / "bin/psnr", **options).decode()

    def info(self, *arguments):
        return json.loads(self.bellevue("info", "--json", *arguments))

    def texts(self, path):
        return {text["key"]: text["value"] for text in self.info(path)["texts"]}

    def compare(self, *arguments):
        return json.loads(self.bellevue("compare", "--json", *arguments))

    def encode(self, file, *options):
        """Encodes the bytes of a file, under a name that says nothing, to image.btga."""
        self.bellevue("encode", write("input", file), "image.btga", *options)

    def decoded(self, path="image.btga", *options):
        return read_pam(self.bellevue("decode", path, "-", "--format", "pam", *options))

    def make_thumbnail(self, source, output, size):
        entry = configparser.RawConfigParser()
        entry.read(SHARE / "bellevue.thumbnailer")
        values = {"%s": size, "%i": source, "%o": output}
        self.bellevue(*(values.get(word, word)
                        for word in entry["Thumbnailer Entry"]["Exec"].split()[1:]))

    def assert_pixels(self, actual, expected):
        self.assertEqual(actual.shape, expected.shape)
        np.testing.assert_array_equal(actual, expected)

    def assert_reads(self, file, expected, *options, note=None):
        self.encode(file, *options)
        self.assertRegex(self.messages, note or "^$")
        self.assert_pixels(self.decoded(), expected)

    def assert_fails(self, cause, *arguments, status=1, **options):
        before = files_under()
        self.bellevue(*arguments, status=status, **options)
        self.assertRegex(self.messages, cause)
        self.assertEqual(files_under(), before)

    def assert_refuses(self, file, cause, *options):
        self.assert_fails(cause, "encode", write("input", file), "refused.btga", *options)
