"""The command line and OpenImageIO, each as the writer and as the reader."""

import struct
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
from PIL import Image, ImageCms

from image_files import chunk, png, read_pam
from sources import (BIN, CODED, P3, RGB, SOURCES, MatrixTest, bellevue, chunks_of, gamma_chunk,
                     oiiotool, run, see, texts, tga_with)

HALF_CLEAR = np.full((4, 4, 4), (200, 100, 50, 128))


def write(path, attributes, pixels=RGB, channels=None, alpha=-1):
    spec = oiio.ImageSpec(pixels.shape[1], pixels.shape[0], pixels.shape[2], "uint8")
    if channels:
        spec.channelnames, spec.alpha_channel = channels, alpha
    for name, value in attributes.items():
        spec.attribute(*name.split()[::-1], value)
    output = oiio.ImageOutput.create(path)
    assert output.open(path, spec) and output.write_image(pixels.astype(np.uint8))
    assert output.close()


class Matrix(MatrixTest):
    def written(self):
        """Each source as each writer, and each chain of two, converts it."""
        by_oiiotool = []
        for name in SOURCES:
            bellevue("encode", name, f"{name}.cli.btga")
            by_oiiotool += [name, "-o", f"{name}.oiio.btga",
                            f"{name}.cli.btga", "-o", f"{name}.cli-oiio.btga"]
        oiiotool(*by_oiiotool)
        oiiotool("--no-autopremult", *[word.replace("oiio.", "straight.") for word in by_oiiotool])
        for name in SOURCES:
            bellevue("encode", f"{name}.oiio.btga", f"{name}.oiio-cli.btga")
        return [(name, f"{name}.{writer}.btga") for name in SOURCES
                for writer in ("cli", "oiio", "straight", "cli-oiio", "cli-straight", "oiio-cli")]

    def test_every_writer_and_reader(self):
        for source, result in self.written():
            with self.subTest(result, reader="OpenImageIO"):
                self.assert_same_picture(result, source)
            with self.subTest(result, reader="command line"):
                back = "back" + Path(source).suffix
                bellevue("decode", result, back)
                # Dividing by alpha and multiplying again rounds down twice. OpenImageIO's TGA
                # reader adds a version to every program's name, and only Exif keeps its unitless
                # resolutions.
                through_oiio = not result.endswith(".cli.btga")
                unless = {"texts.tga": ["Software"], "unitless.png": ["XResolution", "YResolution"]}
                self.assert_same_picture(back, source, int("alpha" in source and through_oiio),
                                         unless.get(source, ()) if through_oiio else ())


class Colour(MatrixTest):
    def test_untagged_values_are_not_converted(self):
        oiiotool("--pattern", "constant:color=.18,.18,.18", "8x8", "3", "-d", "uint16",
                 "-o", "untagged.tif")
        bellevue("encode", "untagged.tga", "from-tga.btga")
        bellevue("encode", "untagged.tga", "stripped.btga", "--strip")
        oiiotool("untagged.tif", "-o", "from-tif.btga")
        pairs = [("from-tga.btga", "untagged.tga"), ("stripped.btga", "untagged.tga"),
                 ("from-tif.btga", "untagged.tif")]
        oiiotool("--autocc", *[word for pair in pairs for name in pair
                               for word in (name, "-d", "float", "-o", f"{name}.exr")])
        for result, source in pairs:
            self.assertNotIn("oiio:ColorSpace", see(result)[1])
            np.testing.assert_array_equal(see(f"{result}.exr")[0], see(f"{source}.exr")[0])

    def test_a_gamma_is_in_the_alpha_that_oiiotool_multiplied_in(self):
        Path("gamma.tga").write_bytes(tga_with(np.full((4, 4, 4), (200, 200, 200, 128)), (22, 10)))
        bellevue("encode", "gamma.tga", "cli.btga")
        oiiotool("gamma.tga", "-o", "oiio.btga")
        bellevue("encode", "oiio.btga", "stripped.btga", "--strip")
        for name in ("cli.btga", "oiio.btga", "stripped.btga"):
            self.assertEqual(list(see(name)[0][0, 0]), [43, 43, 43, 128])
            bellevue("decode", name, "straight.png")
            with Image.open("straight.png") as image:
                np.testing.assert_allclose(image.getpixel((0, 0)), (200, 200, 200, 128), 0, 4)

    def test_half_clear_colour_comes_back_straight(self):
        Path("half.png").write_bytes(png(HALF_CLEAR))
        # 2.5's PNG reader premultiplies in linear light, unlike any other.
        options = ["--no-autopremult"] if oiio.VERSION // 100 == 205 else []
        oiiotool(*options, "half.png", "-o", "half.btga")
        bellevue("decode", "half.btga", "half.tga")
        with Image.open("half.tga") as image:
            np.testing.assert_allclose(np.asarray(image), HALF_CLEAR, 0, 2)

    def test_names_of_every_version_mean_the_same_to_the_command_line(self):
        names = {2.2: ["Gamma2.2", "GammaCorrected2.2", "g22_rec709", "g22_rec709_scene"],
                 1.8: ["g18_rec709"], 1: ["linear", "lin_rec709", "lin_rec709_scene", "ACEScg"]}
        for gamma, name in [(gamma, name) for gamma in names for name in names[gamma]]:
            with self.subTest(name):
                write("a.btga", {"oiio:ColorSpace": name})
                self.assertAlmostEqual(see("a.btga")[1].get("oiio:Gamma", 1), gamma, 5)
                bellevue("decode", "a.btga", "a.png")
                self.assertEqual(chunk(b"gAMA", chunks_of("a.png")["gAMA"]), gamma_chunk(gamma))
                bellevue("decode", "a.btga", "a.tga")
                self.assertAlmostEqual(see("a.tga")[1].get("oiio:Gamma", 1), gamma, 5)
        for name in ("sRGB", "srgb_rec709_scene", "srgb_rec709_display"):
            write("a.btga", {"oiio:ColorSpace": name})
            self.assertEqual(bellevue("decode", "a.btga", "a.png", "--strict", "--quiet"), "")
            self.assertEqual(list(chunks_of("a.png")), ["IHDR", "sRGB", "IDAT", "IEND"])

    def test_code_points(self):
        for name, codes in CODED.items():
            Path("a.png").write_bytes(png(RGB, before=chunk(b"cICP", bytes(codes))))
            bellevue("encode", "a.png", "chunk.btga")
            write("numbers.btga", {"int[4] CICP": codes})
            write("name.btga", {"oiio:ColorSpace": name})
            for file in ("chunk.btga", "numbers.btga", "name.btga"):
                with self.subTest(name, file=file):
                    seen = see(file)[1]
                    self.assertEqual(seen["oiio:ColorSpace"], name)
                    self.assertEqual(seen.get("CICP"), None if file == "name.btga" else codes)
                    bellevue("decode", file, "back.png")
                    self.assertEqual(chunks_of("back.png")["cICP"], bytes(codes))

    def test_primaries_are_kept_until_the_colours_are_converted(self):
        Path("a.png").write_bytes(png(RGB, before=gamma_chunk(2.2) + chunk(b"cICP", b"\1\2\0\1")
                                      + chunk(b"cHRM", struct.pack(">8I", *P3))))
        bellevue("encode", "a.png", "a.btga")
        np.testing.assert_allclose(see("a.btga")[1]["chromaticities"], np.roll(P3, -2) / 1e5, 1e-6)
        oiiotool("a.btga", "-o", "same.btga", "--iscolorspace", "sRGB", "-o", "other.btga")
        bellevue("decode", "same.btga", "same.png")
        for name in ("gAMA", "cHRM", "cICP"):
            self.assertEqual(chunks_of("same.png")[name], chunks_of("a.png")[name])
        self.assertEqual(texts("other.btga"), {})

    def test_a_name_that_openimageio_wrote_into_a_png(self):
        write("a.png", {"oiio:ColorSpace": "ACEScg"})
        bellevue("encode", "a.png", "a.btga")
        self.assertEqual(see("a.btga")[1]["oiio:ColorSpace"], see("a.png")[1]["oiio:ColorSpace"])

    def test_a_cmyk_profile_stays_off_rgb_pixels(self):
        icc = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
        icc[16:20] = b"CMYK"
        Image.new("CMYK", (8, 8), (9, 99, 0, 9)).save("cmyk.tif", icc_profile=bytes(icc))
        oiiotool("cmyk.tif", "-o", "a.btga")
        self.assertNotIn("ICCProfile", see("a.btga")[1])
        bellevue("decode", "a.btga", "a.png")
        self.assertNotIn("iCCP", chunks_of("a.png"))


class Attributes(MatrixTest):
    def test_resolution_in_any_unit_reaches_png(self):
        for unit, across, per_metre in (("in", 300, 11811), ("cm", 40, 4000)):
            attributes = {"XResolution": 1.0 * across, "YResolution": 2.0 * across,
                          "ResolutionUnit": unit}
            write("a.btga", attributes)
            seen = see("a.btga")[1]
            self.assertEqual({name: seen[name] for name in attributes}, attributes)
            bellevue("decode", "a.btga", "a.png")
            self.assertEqual(struct.unpack(">IIB", chunks_of("a.png")["pHYs"]),
                             (per_metre, 2 * per_metre, 1))

    def test_an_applications_own_names_stay(self):
        attributes = {"Title": "a", "DocumentName": "b", "Author": "c", "JobName": "d",
                      "Software": "e", "SoftwareVersion": "f"}
        write("a.btga", attributes)
        seen = see("a.btga")[1]
        self.assertEqual({name: seen.get(name) for name in attributes}, attributes)
        self.assertNotIn("Artist", seen)

    def test_exif_in_a_pngs_text(self):
        exif = Image.Exif()
        exif[271] = "Acme"
        block = exif.tobytes()
        text = f"Raw profile type exif\0\nexif\n{len(block):8}\n{block.hex()}\n"
        Path("a.png").write_bytes(png(RGB, before=chunk(b"tEXt", text.encode())))
        bellevue("encode", "a.png", "a.btga")
        self.assertEqual(see("a.btga")[1]["Make"], "Acme")
        self.assertNotIn("Raw profile type exif", see("a.btga")[1])

    def test_an_edit_keeps_only_the_chunks_that_are_safe_to_copy(self):
        Path("a.png").write_bytes(png(RGB, before=chunk(b"sBIT", b"\5\6\5") + chunk(b"grAb", b"1")))
        bellevue("encode", "a.png", "a.btga")
        oiiotool("a.btga", "--mulc", "0.9", "-o", "b.btga")
        bellevue("decode", "b.btga", "b.png")
        self.assertEqual(chunks_of("b.png").keys() & {"sBIT", "grAb"}, {"grAb"})

    def test_stored_settings_stay_out_of_other_files_and_can_still_be_read(self):
        Path("a.png").write_bytes(png(RGB, before=chunk(b"cICP", b"\1\2\0\1")
                                      + chunk(b"grAb", b"1")))
        bellevue("encode", "a.png", "a.btga", "--quality", "90")
        outputs = [f"out.{extension}" for extension in ("png", "exr", "tif", "jpg", "btga")]
        oiiotool("a.btga", *[word for name in outputs for word in ("-o", name)])
        run(BIN / "bellevue-oiio", "iconvert", "a.btga", "iconvert.png")
        for name in [*outputs, "iconvert.png"]:
            self.assertNotIn(b"bellevue:", Path(name).read_bytes(), name)
        listing = oiiotool("--info", "-v", "a.btga", "--echo",
                           "<{TOP.'bellevue:stored:profile'} {TOP.'bellevue:stored:quality'}>")
        self.assertIn('bellevue:stored:tune: "visual"\n', listing)
        self.assertIn("<modern 90>", listing)

    def test_a_channel_of_data_never_becomes_alpha_unasked(self):
        for channels, alpha in ((("R", "G", "B", "Z"), -1), (("A", "R", "G", "Z"), 0)):
            write("a.btga", {"bellevue:format_version": 1}, HALF_CLEAR, channels, alpha)
            bellevue("encode", "a.btga", "stripped.btga", "--strip")
            self.assertEqual(see("stripped.btga")[1]["alpha"], alpha)
            for name, output in (("a.btga", "a.png"), ("a.btga", "a.tga"), ("a.btga", "a.pam"),
                                 ("stripped.btga", "a.png")):
                self.assertIn("Z, is not alpha", bellevue("decode", name, output, status=1))
                self.assertFalse(Path(output).exists())
        self.assertIn("warning", bellevue("decode", "a.btga", "small.png", "--fit", "9"))
        self.assertEqual(see("small.png")[1]["alpha"], -1)
        bellevue("decode", "a.btga", "kept.pam", "--alpha", "keep")
        np.testing.assert_array_equal(read_pam(Path("kept.pam").read_bytes()), HALF_CLEAR)
        bellevue("decode", "a.btga", "dropped.png", "--alpha", "ignore")
        np.testing.assert_array_equal(see("dropped.png")[0], HALF_CLEAR[..., :3])
