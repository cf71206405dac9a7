"""Which loader and exporter GIMP picks, and what happens when something goes wrong."""
import os
import resource
import stat

import numpy as np
from PIL import Image

from pictures import GimpTest, bellevue, encode, info, noise, read, run
from session import EXPORT, GIMP3, NONINTERACTIVE, WITH_LAST_VALS, GimpError

SETTINGS = ("profile", "quality", "effort", "tune", "levels", "quantizer", "deflate")


def settings(path):
    return {name: value for name, value in info(path).items() if name in SETTINGS}


class Files(GimpTest):
    def test_any_name_opens(self):
        for name in ("a.tga", "a.btga", "A.TGA", "no extension", "naïve 画像 %s.tga"):
            with self.subTest(name):
                path = encode(noise(3), self.folder / "in.btga").rename(self.folder / name)
                self.assert_pixels(self.seen(self.gimp.load(path)), noise(3))

    def test_ordinary_tgas_go_to_gimps_own_loader(self):
        path = self.folder / "ordinary.tga"
        for id_text in (b"", b"BELLEVUE", b"BELLEVUE\0" + bytes(range(90))):
            for footer in (True, False):
                with self.subTest(id_text=id_text[:9], footer=footer):
                    Image.fromarray(noise(3)).save(path, id_section=id_text)
                    path.write_bytes(path.read_bytes()[:None if footer else -26])
                    self.assert_pixels(self.seen(self.gimp.load(path)), noise(3))

    def test_btga_is_bellevue_and_lossless_by_default(self):
        path = self.gimp.save(self.open(noise(4)), self.folder / "für 画像 %s.btga")
        self.assertTrue(info(path)["lossless"])
        self.assert_pixels(read(path), noise(4))

    def test_overwriting_keeps_the_files_own_settings(self):
        for flags in ([], ["--quality=70", "--effort=6", "--tune=psnr"],
                      ["--profile=classic", "--levels=3", "--quantizer=2", "--deflate=0"]):
            for name, mode in (("a.tga", WITH_LAST_VALS), ("a.TGA", NONINTERACTIVE),
                               ("a.btga", WITH_LAST_VALS)):
                with self.subTest(flags=flags, name=name):
                    path = encode(noise(3), self.folder / name, *flags)
                    before = settings(path)
                    self.gimp.save(self.open(noise(3, width=20)), path, mode)
                    self.assertEqual(settings(path), before)
                    self.assertEqual(info(path)["width"], 20)

    def test_later_options_are_taken_and_kept_on_overwriting(self):
        image = self.open(noise(4))
        for name, value in (("max_error", 3), ("discard_hidden", 1), ("format_version", 1)):
            with self.subTest(name):
                path = self.gimp.export(image, self.folder / "a.tga", **{name: value})
                expected = encode(noise(4), self.folder / "expected.btga", "--" + name.replace(
                    "_", "-") + ("" if name == "discard_hidden" else f"={value}"))
                for _ in range(2):
                    self.assertEqual(info(path)[name], value)
                    self.assertEqual(info(path)["lossless"], name == "format_version")
                    self.assert_pixels(read(path), read(expected))
                    self.gimp.save(image, path, WITH_LAST_VALS)

    def test_the_arguments_of_the_first_release_keep_their_places(self):
        image, path = self.open(noise(4)), self.folder / "a.btga"
        # Profile to independent channels, the classic profile's nine, and the five switches.
        options = (["modern", 70, "psnr", 2, 0, 0, 2, 4, 1, 0, 0, 0, 0, 0, 0, 1, 0, 1, 1, 1]
                   if GIMP3 else [70, 2, "tune=psnr premultiplied=yes"])
        self.gimp.call(EXPORT, NONINTERACTIVE, *self.gimp.target(image, path), *options)
        expected = {"quality": 70, "tune": "psnr", "effort": 2, "premultiplied": True,
                    "max_error": 0, "discard_hidden": False}
        self.assertEqual({name: info(path)[name] for name in expected}, expected)

    def test_overwriting_drops_the_record_of_the_original_tga(self):
        path = self.folder / "a.tga"
        Image.fromarray(noise(3)).save(path, rle=True)
        bellevue("encode", "--in-place", path)
        self.assertIn(b"tga-record", path.read_bytes())
        image = self.gimp.load(path)
        self.gimp.call("gimp-image-flip", image, 0)
        self.gimp.save(image, path, WITH_LAST_VALS)
        self.assertNotIn(b"tga-record", path.read_bytes())
        bellevue("decode", "--in-place", path)
        self.assert_pixels(np.asarray(Image.open(path)), noise(3)[:, ::-1])

    def test_a_file_that_went_missing_comes_back_as_it_was(self):
        path = encode(noise(3), self.folder / "gone.tga", "--quality=70")
        image = self.gimp.load(path)
        path.unlink()
        self.assertEqual(info(self.gimp.save(image, path, WITH_LAST_VALS))["quality"], 70)

    def test_a_damaged_target_is_replaced_losslessly(self):
        path = encode(noise(3), self.folder / "cut.tga", "--quality=70")
        path.write_bytes(path.read_bytes()[:200])
        self.gimp.save(self.open(noise(3)), path, WITH_LAST_VALS)
        self.assert_pixels(read(path), noise(3))

    def test_permissions_and_symbolic_links_are_kept(self):
        path, link = encode(noise(1), self.folder / "real.btga"), self.folder / "link.btga"
        path.chmod(0o660)
        link.symlink_to(path.name)
        self.gimp.export(self.open(noise(3)), link)
        self.assertTrue(link.is_symlink())
        self.assertEqual(stat.S_IMODE(path.stat().st_mode), 0o660)
        self.assert_pixels(read(path), noise(3))

    def test_hard_links_are_kept(self):
        path, link = encode(noise(3), self.folder / "one.tga"), self.folder / "two.tga"
        os.link(path, link)
        self.gimp.save(self.open(noise(1)), path, WITH_LAST_VALS)
        self.assertTrue(path.samefile(link))
        self.assert_pixels(read(link), noise(1))
        self.assertEqual(list(self.folder.glob(".*")), [])

    def test_the_access_list_is_the_old_files_and_not_the_folders(self):
        plain, listed = (encode(noise(1), self.folder / name) for name in ("a.btga", "b.btga"))
        image = self.open(noise(3))
        run("setfacl", "-m", "u:1:r", listed)
        run("setfacl", "-d", "-m", "u:2:rw", self.folder)
        for path in (plain, listed):
            before = run("getfacl", path)
            self.assert_pixels(read(self.gimp.export(image, path)), noise(3))
            self.assertEqual(run("getfacl", path), before)
        new = self.gimp.export(image, self.folder / "new.btga")
        self.assertIn("user:2:rw", run("getfacl", "-n", new))

    def test_a_failed_load_names_the_cause_and_leaves_no_image(self):
        good = encode(noise(3), self.folder / "good.tga").read_bytes()
        middle = len(good) // 2
        flipped = good[:middle] + bytes([good[middle] ^ 1]) + good[middle + 1:]
        path = self.folder / "bad.btga"
        images = self.gimp.images()
        for contents, cause in ((good[:middle], "truncated|cut|ends"),
                                (flipped, "checksum|damaged"),
                                (b"just some text, and no picture at all", "not a Bellevue")):
            with self.subTest(cause), self.assertRaisesRegex(GimpError, cause):
                path.write_bytes(contents)
                self.gimp.load(path)
        if not GIMP3:  # GIMP 3 checks that itself.
            with self.assertRaisesRegex(GimpError, "No such file"):
                self.gimp.load(self.folder / "absent.btga", "file-bellevue-load")
        self.assertEqual(self.gimp.images(), images)

    def assert_export_fails(self, image, cause, **options):
        path = encode(noise(1), self.folder / "old.btga")
        before = path.read_bytes(), sorted(self.folder.iterdir()), self.gimp.images()
        with self.assertRaisesRegex(GimpError, cause):
            self.gimp.export(image, path, **options)
        self.assertEqual((path.read_bytes(), sorted(self.folder.iterdir()), self.gimp.images()),
                         before)

    def test_wrong_options_are_refused(self):
        image = self.open(noise(3))
        self.assert_export_fails(image, "1 to 100", quality=101)
        if not GIMP3:  # These do not get past GIMP 3.
            self.assert_export_fails(image, "tune", tune="loud")
            self.assert_export_fails(image, "colour", colour=1)
            self.assert_export_fails(image, "yes or no", include_exif="perhaps")

    def test_too_wide_an_image_is_refused(self):
        Image.fromarray(np.zeros((1, 65536), np.uint8)).save(self.folder / "wide.png")
        self.assert_export_fails(self.gimp.load(self.folder / "wide.png"), "65535")

    def test_a_write_that_fails_part_way_leaves_the_old_file(self):
        image = self.open(noise(3, width=1500, height=1000))
        # Plug-ins inherit the limit, which stands in for a full disk.
        pid = self.gimp.process.pid
        hard = resource.prlimit(pid, resource.RLIMIT_FSIZE)[1]
        old = resource.prlimit(pid, resource.RLIMIT_FSIZE, (2 << 20, hard))
        self.addCleanup(resource.prlimit, pid, resource.RLIMIT_FSIZE, old)
        self.assert_export_fails(image, "File too large")

    def test_only_regular_files_in_real_folders_are_written(self):
        image = self.open(noise(3))
        os.mkfifo(self.folder / "pipe.btga")
        for name, cause in (("pipe.btga", "out of range" if GIMP3 else "not a regular file"),
                            ("absent/a.btga", "No such file")):
            with self.subTest(name), self.assertRaisesRegex(GimpError, cause):
                self.gimp.export(image, self.folder / name)
