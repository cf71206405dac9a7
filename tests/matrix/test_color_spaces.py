"""A colour space keeps its name in every host, and a hash does not outlive its pixels."""

import json
import struct
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from image_files import chunk, noise, png
from sources import BIN, MatrixTest, bellevue, gamma_chunk, oiiotool, run, see, tga_with

AP0 = (0.7347, 0.2653, 0, 1, 0.0001, -0.077, 0.32168, 0.33767)
STATEMENTS = [("lin_ap1_scene", {"colorInteropID": "lin_ap1_scene"}),
              ("lin_rec2020_scene", {"colorInteropID": "lin_rec2020_scene"}),
              ("studio:log", {"colorInteropID": "studio:log"}),
              ("lin_ap0_scene", {"float[8] chromaticities": AP0}),
              ("lin_ap0_scene", {"float[8] chromaticities": AP0, "acesImageContainerFlag": 1})]
COLOR_KEYS = ("colorInteropID", "chromaticities", "acesImageContainerFlag")


def write(path, attributes):
    spec = oiio.ImageSpec(8, 8, 3, "half")
    spec.attribute("compression", "none")
    for name, value in attributes.items():
        spec.attribute(*name.split()[::-1], value)
    output = oiio.ImageOutput.create(path)
    assert output.open(path, spec) and output.write_image(np.full((8, 8, 3), (0.5, 0.2, 0.1)))
    assert output.close()


def name_in(path):
    return json.loads(bellevue("info", "--json", path))["color_space"]


def stated_in(path):
    seen = see(path)[1]
    return {key: seen[key] for key in COLOR_KEYS if key in seen}


class Names(MatrixTest):
    def test_a_name_goes_from_openexr_to_every_host_and_back(self):
        for name, attributes in STATEMENTS:
            with self.subTest(attributes):
                write("a.exr", attributes)
                bellevue("encode", "a.exr", "cli.btga")
                oiiotool("a.exr", "-o", "oiio.btga")
                self.assertEqual(name_in("cli.btga"), name)
                for file in ("cli.btga", "oiio.btga"):
                    if name_in(file) is not None:  # 3.1 has no name for chromaticities alone.
                        self.assertEqual(see(file)[1]["oiio:ColorSpace"], name)
                    bellevue("decode", file, "back.exr", "--strict")
                    self.assertEqual(stated_in("back.exr"), stated_in("a.exr"))
                bellevue("encode", "cli.btga", "stripped.btga", "--strip")
                bellevue("decode", "stripped.btga", "back.exr")
                self.assertEqual(stated_in("back.exr"), {"colorInteropID": name})

    def test_an_applications_name_reaches_openexr(self):
        write("a.btga", {"oiio:ColorSpace": "ACEScg"})
        bellevue("decode", "a.btga", "cli.exr", "--strict")
        oiiotool("a.btga", "-o", "oiio.exr")
        for file in ("cli.exr", "oiio.exr"):
            self.assertEqual(stated_in(file), {"colorInteropID": "lin_ap1_scene"})

    def test_a_name_reaches_png(self):
        write("a.exr", STATEMENTS[0][1])
        bellevue("encode", "a.exr", "a.btga")
        bellevue("decode", "a.btga", "a.png", "--bits", "16")
        bellevue("encode", "a.png", "b.btga")
        self.assertEqual([see("a.png")[1]["oiio:ColorSpace"], name_in("b.btga")],
                         ["lin_ap1_scene"] * 2)

    def test_the_old_space_does_not_outlive_a_conversion(self):
        for _, attributes in STATEMENTS:
            write("a.exr", attributes)
            bellevue("encode", "a.exr", "a.btga")
            oiiotool("a.btga", "--iscolorspace", "linear", "-o", "b.btga",
                     "a.exr", "--iscolorspace", "lin_rec709", "-o", "c.btga")
            for file in ("b.btga", "c.btga"):
                with self.subTest(attributes, file=file):
                    bellevue("decode", file, "back.exr")
                    self.assertIn(stated_in("back.exr"),
                                  [{}, {"colorInteropID": "lin_rec709_scene"}])

    def test_an_unlabelled_openexr_file_gets_no_label(self):
        write("a.exr", {})
        bellevue("encode", "a.exr", "a.btga")
        self.assertEqual(see("a.btga")[1].get("oiio:ColorSpace"),
                         see("a.exr")[1].get("oiio:ColorSpace"))
        oiiotool("a.btga", "-o", "back.exr")
        self.assertEqual(stated_in("back.exr"), {})

    def test_a_conversion_gives_what_the_source_gives(self):
        if oiio.VERSION < 30100:
            self.skipTest("this OpenImageIO does not read colorInteropID")
        write("a.exr", STATEMENTS[0][1])
        bellevue("encode", "a.exr", "a.btga")
        oiiotool(*[word for name in ("a.exr", "a.btga")
                   for word in (name, "--tocolorspace", "lin_rec709_scene", "-o", f"{name}.exr")])
        np.testing.assert_array_equal(see("a.btga.exr")[0], see("a.exr.exr")[0])
        self.assertGreater(see("a.btga.exr")[0][0, 0, 0], 0.7)


class PixelDescriptions(MatrixTest):
    def test_the_plug_in_writes_none(self):
        write("a.btga", {"oiio:SHA-1": "3210A1CE", "oiio:AverageColor": "0.5,0.2,0.1",
                         "ImageDescription": "Wall oiio:SHA-1=3210A1CE AverageColor=0.5,0.2,0.1"})
        self.assertEqual(see("a.btga")[1]["ImageDescription"], "Wall")
        for word in (b"SHA-1", b"AverageColor"):
            self.assertNotIn(word, Path("a.btga").read_bytes())


class Alpha(MatrixTest):
    def test_idiff_passes_for_every_kind_of_png_and_tga(self):
        files = {f"{gamma[0]}.tga": tga_with(noise(64, 64, 4), gamma)
                 for gamma in ((0, 0), (1, 1), (2, 1), (22, 10))}
        colors = {"untagged": b"", "srgb": chunk(b"sRGB", b"\0"), "linear": gamma_chunk(1),
                  "2.2": gamma_chunk(2.2), "2": gamma_chunk(2)}
        for label, color in colors.items():
            # 2.5's PNG reader premultiplies in linear light, unlike any other.
            for channels in (1, 3) if oiio.VERSION // 100 == 205 else (1, 2, 3, 4):
                for bits in (8, 16):
                    pixels = noise(64, 64, channels, 2**bits - 1)
                    files[f"{label}-{channels}-{bits}.png"] = png(pixels, bits, before=color)
            palette = chunk(b"PLTE", noise(256, 1, 3).astype(np.uint8).tobytes())
            if oiio.VERSION // 100 != 205:
                palette += chunk(b"tRNS", bytes(range(256)))
                key = chunk(b"tRNS", struct.pack(">H", 1))
                files[f"{label}-key.png"] = png(noise(64, 64, 1, 3), 2, before=color + key)
            files[f"{label}-palette.png"] = png(noise(64, 64, 1), color_type=3,
                                                before=color + palette)
        by_oiiotool = []
        for name, content in files.items():
            Path(name).write_bytes(content)
            bellevue("encode", name, f"{name}.cli.btga")
            by_oiiotool += [name, "-o", f"{name}.oiio.btga"]
        oiiotool(*by_oiiotool)
        oiiotool("--no-autopremult", *[word.replace("oiio.", "straight.") for word in by_oiiotool])
        for name in files:
            for writer in ("cli", "oiio", "straight"):
                with self.subTest(name, writer=writer):
                    # The TGA reader's rough power function misses some exact squares.
                    np.testing.assert_allclose(see(f"{name}.{writer}.btga")[0], see(name)[0], 0,
                                               int(name == "2.tga"))
        for name in ("2.2-3-16.png", "untagged-palette.png"):
            run(BIN / "bellevue-oiio", "idiff", name, f"{name}.cli.btga")
