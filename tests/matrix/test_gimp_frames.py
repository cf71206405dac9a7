"""Half, float and named channels, from OpenImageIO through GIMP and back."""
import contextlib

import numpy as np
import OpenImageIO as oiio

from pictures import GimpTest, encode, noise
from screen import Screen, wait_for
from session import GIMP3, INTERACTIVE, WITH_LAST_VALS, Code, Gimp, GimpError

GAMMA = "NON-LINEAR" if GIMP3 else "GAMMA"
LAYERED = [*"RGBAZ", "Normal.X", "Normal.Y"]
MATRIX = tuple(map(float, range(16)))


def light(channels, dtype=np.float16, width=61, height=37):
    """A second or fourth channel is 0, 1 or between, and there is light where it is 0."""
    pixels = (noise(channels, 16, width, height) / 2048 - 0.5).astype(dtype)
    if channels not in (1, 3):
        pixels[..., min(channels - 1, 3)] = np.clip(np.linspace(-0.2, 1.2, width), 0, 1)
    return pixels


def write(path, pixels, names=None, attributes=(), origin=0):
    height, width, channels = pixels.shape
    renamed = {"float16": "half", "float32": "float", "uint32": "uint"}
    kind = renamed.get(pixels.dtype.name, pixels.dtype.name)
    spec = oiio.ImageSpec(width, height, channels, kind)
    spec.channelnames = names or [*["Y", "YA", "RGB", "RGBA"][channels - 1]]
    spec.alpha_channel, spec.x = spec.channelindex("A"), origin
    for attribute in attributes:
        spec.attribute(*attribute)
    output = oiio.ImageOutput.create("bellevue")
    assert output.open(str(path), spec) and output.write_image(pixels) and output.close()
    return path


def stored(path):
    config = oiio.ImageSpec()
    config.attribute("oiio:UnassociatedAlpha", 1)
    reader = oiio.ImageInput.open(str(path), config)
    return reader.read_image(reader.spec().format), oiio.ImageSpec(reader.spec())


class FrameTest(GimpTest):
    def open_frame(self, pixels, *more, name="a.btga", **options):
        path = write(self.folder / name, pixels, *more, **options)
        return path, self.gimp.load(path)

    def said(self):
        return self.gimp.log.read_bytes()[self.log_start:].decode()

    def convert(self, image, precision):
        self.gimp.call("gimp-image-convert-precision", image, Code("PRECISION-" + precision))

    def assert_precision(self, image, precision):
        self.assertEqual(self.gimp.get("gimp-image-get-precision", image),
                         self.gimp.call("+", Code("PRECISION-" + precision)))

    def assert_bits(self, path, expected):
        pixels = stored(path)[0]
        self.assertEqual((pixels.dtype, pixels.shape), (expected.dtype, expected.shape))
        self.assertTrue(pixels.tobytes() == expected.tobytes(), "the samples differ")


class Frames(FrameTest):
    def test_an_untouched_image_keeps_every_bit(self):
        for dtype, precision in ((np.float16, "HALF-LINEAR"), (np.float32, "FLOAT-LINEAR")):
            for channels in (1, 2, 3, 4):
                with self.subTest(precision, channels=channels):
                    pixels = light(channels, dtype)
                    pixels[0, 20:24, 0] = (np.nan, np.inf, -0.0, 6e-8)
                    path, image = self.open_frame(pixels, name="a.tga")
                    self.assert_precision(image, precision)
                    self.assert_bits(self.gimp.save(image, path, WITH_LAST_VALS), pixels)
        self.assertIn("light in clear pixels", self.said())

    def test_colour_is_divided_on_opening_and_multiplied_once_edited(self):
        pixels = light(4)
        path, image = self.open_frame(pixels)
        self.gimp.call("gimp-image-flip", image, Code("ORIENTATION-VERTICAL"))
        expected = np.where(pixels[..., 3:] == 0, 0, pixels)[::-1]
        np.testing.assert_allclose(stored(self.gimp.save(image, path))[0][:18], expected[:18], 2e-3)
        self.gimp.call("gimp-image-crop", image, 30, 37, 20, 0)
        straight, spec = stored(self.gimp.export(image, self.folder / "b.btga"))
        self.assertEqual(spec["oiio:UnassociatedAlpha"], 1)
        np.testing.assert_allclose(straight[..., :3] * straight[..., 3:], expected[:, 20:50, :3],
                                   2e-3)

    def test_floating_precisions_are_exported_with_their_curve(self):
        pixels = noise(3)
        curved = pixels / 255
        linear = np.where(curved > 0.04045, ((curved + 0.055) / 1.055) ** 2.4, curved / 12.92)
        for precision, dtype, expected in (("HALF-LINEAR", np.float16, linear),
                                           ("FLOAT-LINEAR", np.float32, linear),
                                           (f"FLOAT-{GAMMA}", np.float32, curved)):
            with self.subTest(precision):
                image = self.gimp.load(path := encode(pixels, self.folder / "a.tga",
                                                      "--format-version=1"))
                self.convert(image, precision)
                with self.assertRaisesRegex(GimpError, "cannot hold this precision"):
                    self.gimp.export(image, path, profile="classic")
                samples, spec = stored(self.gimp.save(image, path))
                self.assertEqual(samples.dtype, dtype)
                np.testing.assert_allclose(samples, expected, 0, 1e-3)
                self.assertEqual(spec["oiio:ColorSpace"].lower().startswith("lin"),
                                 expected is linear)
                self.assert_precision(self.gimp.load(path), precision)

    def test_channels_that_are_not_shown_are_reported_and_kept(self):
        for pixels, names, hidden in ((light(7, width=4100, height=300), LAYERED, "Z, Normal.X"),
                                      (noise(4), [*"RGBZ"], "Z."),
                                      (light(3), ["Z", "a.G", "b.G"], "Z and b.G"),
                                      (noise(2, 16).astype(np.uint32), ["id", "part"], "part")):
            with self.subTest(names):
                path, image = self.open_frame(pixels, names)
                self.assertIn("but not " + hidden, self.said())
                for target in (path, self.folder / "copy.btga", self.folder / "copy.btga"):
                    self.assert_bits(self.gimp.save(image, target), pixels)
                    self.assertEqual(list(stored(target)[1].channelnames), names)
                target.unlink()

    def test_the_main_picture_is_shown_by_name(self):
        colour = noise(3)
        passes = [f"ViewLayer.{layer}.{c}" for layer in ("AO", "Combined") for c in "BGR"]
        for pixels, names in ((colour[..., ::-1], [*"BGR"]),
                              (np.dstack([255 - colour, colour[..., ::-1]]), passes)):
            with self.subTest(names):
                path, image = self.open_frame(np.ascontiguousarray(pixels), names)
                self.assert_pixels(self.seen(image)[..., :3], colour)
                self.assert_bits(self.gimp.save(image, path), pixels)
                self.assertEqual(list(stored(path)[1].channelnames), names)

    def test_lossy_layers_are_named_and_can_be_kept_exact(self):
        pixels = light(9)
        path, image = self.open_frame(pixels, [f"{layer}{c}" for layer in ("", "my rest.", "sss.")
                                               for c in "RGB"])
        with self.assertRaisesRegex(GimpError, 'no channel or layer named "best"'):
            self.gimp.export(image, path, quality=50, exact_channels="best")
        names = "my rest,R" if GIMP3 else '"my rest,R"'
        samples = stored(self.gimp.export(image, path, quality=50, exact_channels=names))[0]
        self.assertIn("Lossy: sss\n", self.said())
        self.assertEqual([np.array_equal(samples[..., c], pixels[..., c]) for c in range(9)],
                         [True] * 6 + [False] * 3)

    def test_they_survive_editing_and_a_new_alpha(self):
        pixels = noise(4)
        path, image = self.open_frame(pixels, [*"RGBZ"])
        self.gimp.call("gimp-drawable-invert", self.gimp.layers(image)[0], False)
        self.gimp.call("gimp-layer-add-alpha", self.gimp.layers(image)[0])
        samples, spec = stored(self.gimp.save(image, path))
        self.assertEqual((spec.channelnames, spec.alpha_channel), (tuple("RGBAZ"), 3))
        self.assert_pixels(samples[..., :3], 255 - pixels[..., :3])
        self.assert_pixels(samples[..., 4], pixels[..., 3])

    def test_an_overwrite_that_would_drop_them_is_refused(self):
        path, image = self.open_frame(noise(4), [*"RGBZ"])
        before = path.read_bytes()
        with self.assertRaisesRegex(GimpError, "cannot hold the file's Z"):
            self.gimp.export(image, path, format_version=1)
        self.gimp.call("gimp-image-crop", image, 9, 9, 0, 0)
        for each in (image, self.open(noise(3))):
            for save in (self.gimp.export, lambda *both: self.gimp.save(*both, WITH_LAST_VALS)):
                with self.assertRaisesRegex(GimpError, "would lose Z"):
                    save(each, path)
        self.assertEqual(path.read_bytes(), before)

    def test_attributes_and_windows_stay_while_they_are_true(self):
        attributes = [(name, oiio.TypeMatrix, MATRIX) for name in ("worldToCamera", "worldToNDC")]
        attributes.append(("chromaticities", "float[8]", tuple(np.float32(
            (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767)).tolist())))
        path, image = self.open_frame(light(3), None, attributes, origin=7)
        self.assert_bits(self.gimp.save(image, path), light(3))
        spec = stored(path)[1]
        self.assertEqual([spec.x] + [spec[name] for name, _, _ in attributes],
                         [7] + [value for _, _, value in attributes])
        self.gimp.call("gimp-image-crop", image, 9, 9, 3, 3)
        spec = stored(self.gimp.save(image, path))[1]
        self.assertEqual((spec.x, spec["worldToCamera"], spec.getattribute("worldToNDC")),
                         (0, MATRIX, None))

    def test_a_named_colour_space_becomes_a_profile_and_keeps_its_name(self):
        for name, shown in (("lin_ap1_scene", True), ("ACEScct", False)):
            path, image = self.open_frame(light(3), None, [("oiio:ColorSpace", name)])
            self.assertEqual(f"no profile for this colour space ({name})" in self.said(), not shown)
            self.assert_bits(self.gimp.save(image, path), light(3))
            spec = stored(path)[1]
            self.assertEqual((spec["oiio:ColorSpace"], spec.getattribute("ICCProfile")),
                             (name, None))
            if shown:
                xcf = self.folder / "a.xcf"
                self.assertIn(name.encode("utf-16-be"), self.gimp.save(image, xcf).read_bytes())

    def test_the_true_bit_depth_stays_while_it_is_true(self):
        pixels = np.round((noise(3, 16) >> 6) * (65535 / 1023)).astype(np.uint16)
        path, image = self.open_frame(pixels, None, [("oiio:BitsPerSample", 10)])
        self.assertEqual(stored(self.gimp.save(image, path))[1]["oiio:BitsPerSample"], 10)
        self.gimp.call("gimp-image-scale", image, 50, 30)
        self.assertIsNone(stored(self.gimp.save(image, path))[1].getattribute("oiio:BitsPerSample"))

    def test_a_thumbnail_shows_the_colour(self):
        pixels = np.full((256, 512, 5), (0.25, 0.5, 0, 0.5, 9), np.float16)
        path = write(self.folder / "a.btga", pixels, LAYERED[:5])
        image, *size = self.gimp.call("file-bellevue-load-thumb", path, 128)[:3]
        self.assertEqual((size, self.gimp.size(image)), ([512, 256], (128, 64)))
        self.convert(image, f"U8-{GAMMA}")
        self.assert_pixels(self.seen(image), np.full((64, 128, 4), (188, 255, 0, 128)), 1)


class Dialogs(FrameTest):
    @classmethod
    def start_gimp(cls):
        cls.screen = Screen()
        cls.addClassCleanup(cls.screen.close)
        return Gimp(cls.home, cls.screen.display, windows=True)

    def answer(self, title, key):
        dialog = self.screen.window(title)
        wait_for(lambda: not self.screen.windows(title), "the dialog to close",
                 lambda: self.screen.press(dialog, key))

    def test_channels_are_dropped_only_once_the_user_agrees(self):
        path, image = self.open_frame(light(7), LAYERED)
        self.gimp.start_export(image, path, INTERACTIVE)
        self.answer("^Export Image as Bellevue$", "Return")
        self.gimp.receive()
        self.assert_bits(path, light(7))

        self.gimp.call("gimp-image-crop", image, 9, 9, 0, 0)
        self.gimp.start_export(image, path, INTERACTIVE)
        self.answer("^Drop Channels$", "Return")
        with contextlib.suppress(GimpError):  # Only some versions take a cancel for an error.
            self.gimp.receive()
        self.assert_bits(path, light(7))

        self.gimp.start_export(image, path, INTERACTIVE)
        self.answer("^Drop Channels$", "alt+d")
        self.answer("^Export Image as Bellevue$", "Return")
        self.gimp.receive()
        self.assertEqual(stored(path)[1].channelnames, tuple("RGBA"))
