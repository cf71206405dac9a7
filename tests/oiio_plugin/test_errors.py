"""Damaged files, limits and failed writes."""

import itertools
from pathlib import Path

import OpenImageIO as oiio

import core
from common import picture, save
from module import Case, set_attributes, spec_for


class Reading(Case):
    def failure(self, path, config=None):
        """The error from opening `path` or, if that succeeds, from reading it."""
        arguments = [set_attributes(oiio.ImageSpec(), config)] if config else []
        reader = oiio.ImageInput.open(path, *arguments)
        if reader is None:
            return oiio.geterror()
        self.assertIsNone(reader.read_image("uint8"))
        return reader.geterror()

    def test_damage_is_reported_in_the_cores_words(self):
        core.write("whole", picture(), texts={"Author": "Ann"})
        whole = Path("whole").read_bytes()
        damaged = [whole[:size] for size in (30, 100, len(whole) // 2, len(whole) - 9)]
        damaged += [whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:]
                    for at in (12, 27, 34, len(whole) // 2)]
        for data, name, config in itertools.product(damaged, ("a.tga", "a.btga"), ({}, {"x": 1})):
            with self.subTest(size=len(data), name=name, config=config):
                Path(name).write_bytes(data)
                with self.assertRaises(ValueError) as reason:
                    core.read(name)
                self.assertIn(str(reason.exception), self.failure(name, config))

    def test_a_damaged_uncompressed_file_is_not_shown_as_subbands(self):
        core.write("a.btga", picture(), {"profile": "classic", "deflate": 0})
        Path("a.btga").write_bytes(Path("a.btga").read_bytes()[:-30])
        self.assertIn("Bellevue: ", self.failure("a.btga"))

    def test_valid_file(self):
        core.write("ours.tga", picture())
        save("ordinary.tga", picture(), id_section=b"BELLEVUE\0 is only a word here")
        Path("empty.btga").touch()
        names = ("ours.tga", "ordinary.tga", "empty.btga", "missing.btga", ".")
        self.assertEqual(list(filter(oiio.ImageInput.create("bellevue").valid_file, names)),
                         ["ours.tga"])

    def test_limits_of_openimageio(self):
        core.write("a.tga", picture(4, width=600, height=500))
        for name, tight, enough in (("limits:channels", 3, 4), ("limits:imagesize_MB", 1, 2)):
            self.addCleanup(oiio.attribute, name, oiio.get_int_attribute(name))
            oiio.attribute(name, tight)
            self.assertIn(name, self.failure("a.tga"))
            oiio.attribute(name, enough)
            self.assertEqual(self.read("a.tga").shape, (500, 600, 4))

    def test_limits_of_the_core(self):
        core.write("a.btga", picture(), xmp=bytes(2000))
        self.assertIn("pixels", self.failure("a.btga", {"bellevue:max_pixels": 67 * 45 - 1}))
        self.assertIn("metadata", self.failure("a.btga", {"bellevue:max_metadata_bytes": 1000}))
        self.assert_pixels(self.read("a.btga", {"bellevue:max_pixels": "4000000000"}), picture())


class Writing(Case):
    def test_what_cannot_be_stored_is_refused_before_a_file_is_made(self):
        volume, deep = spec_for(picture()), spec_for(picture())
        volume.depth, deep.deep = 2, True
        for spec, cause in [(oiio.ImageSpec(0, 4, 3, "uint8"), "0x4"),
                            (oiio.ImageSpec(65536, 1, 3, "uint8"), "65535"),
                            (oiio.ImageSpec(4, 4, 1025, "uint8"), "1024 channels"),
                            (volume, "volume"), (deep, "deep")]:
            output = oiio.ImageOutput.create("bellevue")
            self.assertFalse(output.open("a.btga", spec))
            self.assertIn(cause, output.geterror())
            self.assertFalse(Path("a.btga").exists())

    def test_a_missing_folder(self):
        output = oiio.ImageOutput.create("bellevue")
        self.assertFalse(output.open("missing/a.btga", spec_for(picture())))
        self.assertIn("No such file", output.geterror())

    def test_a_full_disk_fails_both_the_write_and_close(self):
        for pixels in (picture(width=2, height=2), picture(width=500, height=500)):
            output = self.create("/dev/full", spec_for(pixels))
            self.assertFalse(output.write_image(pixels))
            self.assertIn("No space left", output.geterror())
            self.assertFalse(output.close())
            self.assertIn("No space left", output.geterror())

    def test_missing_rows_fail_at_close(self):
        output = self.create("a.btga", spec_for(picture()))
        self.assertTrue(output.write_scanlines(0, 10, 0, picture()[:10]))
        self.assertFalse(output.close())
        self.assertIn("10 of 45 rows", output.geterror())

    def test_a_row_cannot_be_written_twice(self):
        for y in (0, 5):
            output = self.create("a.btga", spec_for(picture()))
            self.assertTrue(output.write_scanline(y, 0, picture()[y]))
            self.assertFalse(output.write_scanline(y, 0, picture()[y]))
            self.assertIn("twice", output.geterror())

    def test_a_refused_subimage_leaves_the_first_intact(self):
        output = self.create("a.btga", spec_for(picture()))
        self.assertTrue(output.write_image(picture()))
        self.assertFalse(output.open("a.btga", spec_for(picture()), "AppendSubimage"))
        self.assertIn("subimages", output.geterror())
        self.assertTrue(output.close())
        self.assert_pixels(core.read("a.btga").pixels, picture())
