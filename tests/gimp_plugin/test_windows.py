"""The dialog and File > Overwrite, in GIMP's real windows, driven from the keyboard."""
import numpy as np

from pictures import RENDER, GimpTest, encode, info, noise, read
from screen import Screen, wait_for
from session import INTERACTIVE, Gimp

DIALOG = "^Export Image as Bellevue$"
PREVIEW = "Bellevue preview.* GIMP$"
TOGGLE_LOSSLESS, TOGGLE_PREVIEW, TOGGLE_COMMENT = "alt+o", "alt+w", "alt+m"
REPLACE, OVERWRITE = "alt+r", "ctrl+alt+y"


def set_quality(quality):
    return ["alt+q", "ctrl+a", *str(quality), "Tab"]


class Windows(GimpTest):
    @classmethod
    def start_gimp(cls):
        cls.screen = Screen()
        cls.addClassCleanup(cls.screen.close)
        # Only File > Open and GIMP's arguments give an image a file to overwrite.
        cls.files = [
            encode(noise(4), cls.home / "lossless.tga"),
            encode(read(RENDER)[:256, :384], cls.home / "lossy.tga", "--quality=80", "--effort=2")]
        return Gimp(cls.home, cls.screen.display, windows=True, files=cls.files)

    def show(self, index):
        """Brings one of the files to the front, and returns it, its image and the image window."""
        image, path = sorted(self.gimp.images())[index], self.files[index]
        window = self.screen.window(" GIMP$")
        self.screen.window(path.stem + ".* GIMP$",
                           lambda: self.screen.press(window, f"alt+{index + 1}"))
        return path, image, window

    def close_dialog(self, dialog, key):
        wait_for(lambda: not self.screen.windows(DIALOG), "the dialog to close",
                 lambda: self.screen.press(dialog, key))

    def await_images(self, images):
        """GIMP holds on to an image for a moment after its display has gone."""
        wait_for(lambda: set(self.gimp.images()) <= set(images), "the plug-in's own images to go")

    def export_through_dialog(self, image, path, *keys):
        self.gimp.start_export(image, path, INTERACTIVE)
        dialog = self.screen.window(DIALOG)
        if keys:
            self.screen.press(dialog, *keys)
        self.close_dialog(dialog, "Return")
        self.gimp.receive()
        return path

    def test_ctrl_e_previews_and_keeps_a_tga_bellevue(self):
        path, image, window = self.show(1)
        original = read(path)
        images, layers = self.gimp.images(), self.gimp.layers(image)

        chooser = self.screen.window("^Export Image$", lambda: self.screen.press(window, "ctrl+e"))
        untitled = set(self.screen.windows("^$"))
        question = min(wait_for(lambda: set(self.screen.windows("^$|" + DIALOG)) - untitled,
                                "the question about replacing the file",
                                lambda: self.screen.press(chooser, "Return")))
        dialog = self.screen.window(DIALOG, lambda: self.screen.press(question, REPLACE))

        def await_preview(quality, nudge=None):
            expected = read(encode(original, self.folder / "expected.btga", f"--quality={quality}",
                                   "--effort=2"))
            wait_for(lambda: np.array_equal(self.seen(preview), expected),
                     f"the preview at quality {quality}", nudge)
            return expected

        self.screen.press(dialog, TOGGLE_PREVIEW)
        self.screen.window(PREVIEW)
        preview = max(self.gimp.images())
        await_preview(80)
        shown = await_preview(20, lambda: self.screen.press(dialog, *set_quality(20)))
        self.screen.press(dialog, TOGGLE_PREVIEW)
        wait_for(lambda: preview not in self.gimp.images(), "the preview to close")
        self.close_dialog(dialog, "Return")

        wait_for(lambda: info(path)["quality"] == 20, "the export")
        self.assert_pixels(read(path), shown)
        self.await_images(images)
        self.assertEqual(self.gimp.layers(image), layers)
        self.assertFalse(self.gimp.get("gimp-image-is-dirty", image))
        self.assert_pixels(self.seen(image), original)

    def test_values_are_remembered_but_overwrite_stays_lossless(self):
        image = self.open(noise(4))
        first = encode(noise(1), self.folder / "first.btga")
        self.export_through_dialog(image, first, TOGGLE_LOSSLESS, *set_quality(35), TOGGLE_COMMENT)
        self.assertEqual(info(first)["quality"], 35)
        other = self.open(noise(3))
        self.gimp.set_comment(other, "private")
        second = self.export_through_dialog(other, self.folder / "second.btga")
        # GIMP 3 gives an image without a resolution one of its own.
        texts = [text for text in info(second)["texts"] if text["key"] != "PixelsPerMetre"]
        self.assertEqual((info(second)["quality"], texts), (35, []))

        path, image, window = self.show(0)
        self.gimp.call("gimp-image-crop", image, 30, 20, 0, 0)
        wait_for(lambda: info(path)["width"] == 30, "File > Overwrite",
                 lambda: self.screen.press(window, OVERWRITE))
        self.assertTrue(info(path)["lossless"])
        self.assert_pixels(read(path), noise(4)[:20, :30])

    def test_a_largest_error_is_not_shown_as_lossless_and_lossless_clears_it(self):
        path, image = encode(noise(3), self.folder / "a.btga", "--max-error=4"), self.open(noise(3))
        self.assertEqual(info(self.export_through_dialog(image, path))["max_error"], 4)
        self.assert_pixels(read(self.export_through_dialog(image, path, TOGGLE_LOSSLESS)), noise(3))

    def test_cancelling_leaves_the_file_and_no_preview(self):
        path = encode(noise(1), self.folder / "kept.btga")
        image = self.open(noise(3))
        contents, images = path.read_bytes(), self.gimp.images()
        self.gimp.start_export(image, path, INTERACTIVE)
        dialog = self.screen.window(DIALOG)
        self.screen.press(dialog, TOGGLE_PREVIEW)
        self.screen.window(PREVIEW)
        self.close_dialog(dialog, "Escape")
        self.assertEqual(self.gimp.receive(), ["#f"])
        self.assertEqual(path.read_bytes(), contents)
        self.await_images(images)
