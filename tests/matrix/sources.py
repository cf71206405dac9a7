"""Files of every kind of colour and metadata, and what an OpenImageIO application sees in them."""

import json
import os
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from image_files import chunk, noise, png, png_chunks, pnm, tga, with_extension

BIN = Path(os.environ["BELLEVUE_BUILD_DIR"]) / "bin"
RGB = noise(9, 7, 3)
RGBA = np.dstack([RGB, noise(9, 7, 1, 127) + 128])
P3 = (31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)


def gamma_chunk(gamma):
    return chunk(b"gAMA", struct.pack(">I", round(100000 / gamma)))


def tga_with(pixels=RGB, gamma=(0, 0), fields=None, **more):
    """`fields` has bytes by their offset in the extension area."""
    has_alpha = pixels.shape[2] == 4
    file = bytearray(with_extension(tga(pixels, descriptor=8 * has_alpha), alpha=3 * has_alpha,
                                    **more))
    area = len(file) - 26 - 495
    for offset, data in {478: struct.pack("<2H", *gamma), **(fields or {})}.items():
        file[area + offset:area + offset + len(data)] = data
    return bytes(file)


# What GIMP's own loaders pass on too.
COLOURS = {
    "plain.png": png(RGB),
    "deep.png": png(noise(9, 7, 3, 65535), 16),
    "srgb.png": png(RGB, before=chunk(b"sRGB", b"\0") + gamma_chunk(2.2)),
    "linear.png": png(RGB, before=gamma_chunk(1)),
    "gamma-1.8.png": png(RGB, before=gamma_chunk(1.8)),
    "gamma-2.22.png": png(RGB, before=gamma_chunk(2.22)),
    "gamma-grey.png": png(RGB[..., :1], before=gamma_chunk(1.8)),
    "primaries.png": png(RGB, before=gamma_chunk(2.2) + chunk(b"cHRM", struct.pack(">8I", *P3))),
    "300-dpi.png": png(RGB, before=chunk(b"pHYs", struct.pack(">IIB", 11811, 11811, 1))),
    "oblong.png": png(RGB, before=chunk(b"pHYs", struct.pack(">IIB", 11811, 2835, 1))),
    "untagged.tga": tga(RGB),
    "untagged-alpha.tga": tga_with(RGBA),
    "gamma-1.tga": tga_with(gamma=(1, 1)),
    "gamma-alpha.tga": tga_with(RGBA, gamma=(22, 10)),
}

SOURCES = COLOURS | {
    "unitless.png": png(RGB, before=chunk(b"pHYs", struct.pack(">IIB", 3, 4, 0))),
    "offset.png": png(RGB, before=chunk(b"oFFs", struct.pack(">iiB", 40, -24, 0))),
    "texts.png": png(RGB, before=chunk(b"tIME", struct.pack(">H5B", 2020, 1, 2, 3, 4, 5))
                     + b"".join(chunk(b"tEXt", key + b"\0of " + key) for key in
                                (b"Title", b"Author", b"Description", b"Comment", b"Shot"))),
    "texts.tga": tga_with(author=b"Ann", comment=[b"one", b"two"], aspect=(5, 4), fields={
        367: struct.pack("<6H", 1, 2, 2020, 3, 4, 5), 379: b"shot12",
        420: struct.pack("<3H", 10, 2, 3), 426: b"Paint", 467: b"\x78\0b"}),
    "plain.ppm": pnm(RGB),
}

# Readers disagree with us on these until OpenImageIO 3.1, so the right names are given.
CODED = {"srgb_p3d65_scene": (12, 13, 0, 1), "pq_rec2020_display": (9, 16, 0, 1)}


def run(*command, status=0):
    result = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True, timeout=120)
    if result.returncode != status:
        raise AssertionError(f"{command} gave {result.returncode}: {result.stdout}")
    return result.stdout


def bellevue(*arguments, **options):
    return run(BIN / "bellevue", *arguments, **options)


def oiiotool(*arguments):
    return run(BIN / "bellevue-oiio", "oiiotool", "--nosoftwareattrib", *arguments)


def texts(path):
    listed = json.loads(bellevue("info", "--json", path))["texts"]
    return {text["key"]: text["value"] for text in listed}


def chunks_of(path):
    return {name.decode(): data for name, data in png_chunks(Path(path).read_bytes())}


def describes_the_encoding(name):
    return (name in ("compression", "planarconfig", "oiio:BitsPerSample", "targa:version",
                     "targa:alpha_type") or name.startswith(("bellevue:", "pnm:", "tiff:")))


def see(path):
    """The pixels, and all else as a dictionary."""
    reader = oiio.ImageInput.open(str(path))
    assert reader, oiio.geterror()
    spec = reader.spec()
    seen = {each.name: each.value for each in spec.extra_attribs
            if not describes_the_encoding(each.name)}
    seen |= {"channels": spec.channelnames, "alpha": spec.alpha_channel, "data": str(spec.roi),
             "display": str(spec.roi_full)}
    return reader.read_image(spec.format), seen


class MatrixTest(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        super().setUp()
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        for name, content in SOURCES.items():
            Path(name).write_bytes(content)

    def assert_same_picture(self, result, source, tolerance=0, unless=()):
        (pixels, seen), (right_pixels, right) = see(result), see(source)
        # OpenImageIO's PNG reader passes over cHRM.
        for name in ("chromaticities", *unless):
            seen.pop(name, None), right.pop(name, None)
        for name, value in right.items():
            if isinstance(value, float) and abs(seen.get(name, 0) - value) <= 1e-5 * value:
                seen[name] = value
        self.assertEqual(seen, right)
        self.assertEqual(pixels.dtype, right_pixels.dtype)
        np.testing.assert_allclose(pixels, right_pixels, 0, tolerance)
