"""A file that is written over stays whole until the new one is, and keeps its links and rights."""

import os
import resource
import shutil
import signal
import stat
import subprocess
import sys
import unittest
from pathlib import Path

import OpenImageIO as oiio

import core
from common import PLUGIN_FOLDER, load, picture, save
from module import Case, spec_for

NOBODY = 65534
NEW = picture(width=20, height=10)


def folder_contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


class Replacing(Case):
    def setUp(self):
        super().setUp()
        core.write("a.btga", picture())

    def rights(self):
        return self.run_program("getfacl", "-n", "a.btga"), os.listxattr("a.btga")

    def test_a_damaged_source_leaves_every_kind_of_target_as_it_was(self):
        data = bytearray(Path("a.btga").read_bytes())
        data[len(data) // 2] ^= 1
        Path("damaged.btga").write_bytes(data)
        shutil.copy("a.btga", "a.tga")
        save("ordinary.tga", picture())
        before = folder_contents()
        for arguments in (["a.btga"], ["new.btga"], ["a.tga"],
                          ["--compression", "rle", "ordinary.tga"]):
            with self.subTest(arguments):
                self.assertIn("damaged", self.launch("iconvert", "damaged.btga", *arguments,
                                                     status=1))
                self.assertEqual(folder_contents(), before)

    def test_an_ordinary_tga_is_replaced_once_it_is_complete(self):
        save("old.tga", picture())
        script = """
import numpy as np, OpenImageIO as oiio
pixels = np.arange(40 * 30 * 3).astype("uint8").reshape(30, 40, 3)
old = open("old.tga", "rb").read()
def start(name, tile=0):
    spec = oiio.ImageSpec(40, 30, 3, "uint8")
    spec.tile_width = spec.tile_height = tile
    output = oiio.ImageOutput.create(name)
    return output if output.open(name, spec) else None
output = start("old.tga")
assert output.write_scanlines(0, 29, 0, pixels[:29])
assert not output.close() and "old file is kept" in output.geterror()
assert open("old.tga", "rb").read() == old
for tile in (0, 16):
    open("old.tga", "wb").write(old)
    output = start("old.tga", tile)
    if tile and oiio.VERSION >= 20500:  # Its TGA writer refuses tiles.
        assert output is None and open("old.tga", "rb").read() == old
        continue
    assert output.write_tiles(0, 40, 0, 30, 0, 1, pixels) if tile else output.write_image(pixels)
    assert open("old.tga", "rb").read() == old and output.close()
    assert (oiio.ImageInput.open("old.tga").read_image("uint8") == pixels).all()
assert start("old.tga").write_image(255 - pixels)
"""
        self.launch(sys.executable, "-c", script)
        self.assertEqual(list(load("old.tga")[0, 0]), [255, 254, 253], "it was never closed")
        os.link("old.tga", "link.tga")
        for name in ("old.tga", "fresh.tga"):
            self.launch("iconvert", "--compression", "rle", "a.btga", name)
        self.assertEqual(Path("link.tga").read_bytes(), Path("fresh.tga").read_bytes())
        self.assert_pixels(load("link.tga"), picture())

    def test_nothing_changes_while_writing_or_after_giving_up(self):
        before = Path("a.btga").read_bytes()
        for give_up in (oiio.ImageOutput.close, lambda output: output.open("", oiio.ImageSpec())):
            output = self.create("a.btga", spec_for(NEW))
            self.assertTrue(output.write_scanlines(0, 9, 0, NEW[:9]))
            self.assertEqual(Path("a.btga").read_bytes(), before)
            self.assertFalse(give_up(output))
            self.assertEqual(folder_contents(), {"a.btga": before})

    def test_a_full_disk_leaves_the_file_and_its_link(self):
        os.link("a.btga", "link.btga")
        before, pixels = folder_contents(), picture(width=300, height=300)
        handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        self.addCleanup(signal.signal, signal.SIGXFSZ, handler)
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        output = self.create("a.btga", spec_for(pixels))
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, limits[1]))
        try:
            written = output.write_image(pixels), output.close()
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        self.assertEqual(written, (False, False))
        self.assertIn("File too large", output.geterror())
        self.assertEqual(folder_contents(), before)

    def test_links_stay_links(self):
        os.link("a.btga", "hard.btga")
        os.symlink("a.btga", "soft.btga")
        os.symlink("later.btga", "dangling.btga")
        for pixels in (NEW, picture(width=200)):
            self.write("soft.btga", pixels)
            self.write("dangling.btga", pixels)
            self.assertEqual(Path("hard.btga").read_bytes(), Path("later.btga").read_bytes())
            self.assert_pixels(core.read("hard.btga").pixels, pixels)
        self.assertTrue(os.path.islink("soft.btga") and os.path.islink("dangling.btga"))
        self.assertEqual(len(folder_contents()), 5)

    def test_the_rights_are_the_old_files_and_not_the_folders(self):
        self.run_program("setfacl", "-d", "-m", "u:2:rw", ".")
        os.chmod("a.btga", 0o2640)
        for change in (lambda: None, lambda: self.run_program("setfacl", "-m", "u:1:r", "a.btga")):
            change()
            before, number = self.rights(), os.stat("a.btga").st_ino
            self.write("a.btga", NEW)
            self.assertEqual(self.rights(), before)
            self.assertNotEqual(os.stat("a.btga").st_ino, number, "it was not renamed into place")
        self.write("new.btga", NEW)
        self.assertIn("user:2:rw", self.run_program("getfacl", "-n", "new.btga"))

    def test_a_new_file_follows_the_umask(self):
        self.addCleanup(os.umask, os.umask(0o027))
        self.write("new.btga", NEW)
        self.assertEqual(stat.S_IMODE(os.stat("new.btga").st_mode), 0o640)

    @unittest.skipUnless(os.geteuid() == 0, "it takes root to act as another user")
    def test_another_users_file_keeps_its_owner_or_is_refused(self):
        output = oiio.ImageOutput.create("bellevue")
        for folder, file in ((0o777, 0o666), (0o755, 0o666), (0o777, 0o644)):
            core.write("a.btga", picture())
            os.chmod(".", folder)
            os.chmod("a.btga", file)
            before = self.rights()
            os.seteuid(NOBODY)
            try:
                written = output.open("a.btga", spec_for(NEW)) and output.write_image(NEW)
            finally:
                os.seteuid(0)
            self.assertEqual("Permission denied" in output.geterror(), file == 0o644)
            self.assert_pixels(core.read("a.btga").pixels, NEW if file == 0o666 else picture())
            self.assertEqual((written, self.rights(), os.listdir()),
                             (file == 0o666, before, ["a.btga"]))

    def test_standard_output_is_written_directly(self):
        os.symlink("/dev/stdout", "out.btga")
        command = ["iconvert", "a.btga", "out.btga"]
        environment = os.environ | {"OIIO_LIBRARY_PATH": str(PLUGIN_FOLDER)}
        expected = Path("a.btga").read_bytes()
        self.assertEqual(subprocess.check_output(command, env=environment), expected)
        with open("redirected", "w+b") as redirected:
            subprocess.run(command, env=environment, stdout=redirected, check=True)
            self.assertEqual(redirected.read(), expected)
