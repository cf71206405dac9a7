"""What the view shows."""

import errno
import mmap
import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from exr_files import attributes_of, channels_of, exr, floats, integers, layer, ramp
from image_files import bgr, chunk, noise, picture, png, tga
from mounted import PLAIN, PNG, RUN_LENGTH, STORE, VIEW, MountTest
from program_test import BELLEVUE, files_under, needs_openexr, read_with_pillow, write


class Reading(MountTest):
    def test_tgas_come_back_and_the_rest_passes_through(self):
        files = {"a.tga": PLAIN, "deep/B.TGA": RUN_LENGTH}
        for name, contents in files.items():
            os.utime(self.store(name, contents), ns=(1, 1_000_000_123))
        (STORE / "a.tga").chmod(0o640)
        deep = self.store("16.tga", png(noise(9, 9, 3, 65535), 16)).read_bytes()
        others = {"notes.txt": b"text", "plain.tga": PLAIN, "empty.tga": b"", "16.tga": deep,
                  "a.btga": (STORE / "a.tga").read_bytes()}
        for name, contents in others.items():
            write(STORE / name, contents)
        (STORE / "link.tga").symlink_to("a.tga")
        self.mount()
        self.assertEqual(files_under(VIEW), files_under(STORE))
        for name, contents in {**files, **others, "link.tga": PLAIN}.items():
            self.assert_shows(name, contents)
        status = (VIEW / "a.tga").stat()
        self.assertEqual((status.st_mtime_ns, status.st_mode), (1_000_000_123, 0o100640))
        with open(VIEW / "deep/B.TGA", "rb") as file:
            with mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as mapped:
                self.assertEqual(mapped[:], RUN_LENGTH)
        self.assertEqual(self.log(), "")

    def test_without_a_record_it_is_an_ordinary_tga(self):
        self.bellevue("decode", self.store("a.tga", PLAIN, "--quality=80"), "expected.tga")
        self.mount()
        self.assert_shows("a.tga", Path("expected.tga").read_bytes())

    def test_pngs_are_uncompressed(self):
        pixels = picture(300, 200, 4)
        self.store("a.png", png(pixels, before=chunk(b"tEXt", b"Author\0me")))
        self.store("16.png", png(noise(90, 400, 3, 65535), 16))
        self.store("indexed.png", png(noise(9, 9, 1, 3), color_type=3,
                                      before=chunk(b"PLTE", bytes(range(12)))))
        self.mount()
        self.assertEqual(files_under(VIEW), ["16.png", "a.png", "indexed.png"])
        self.assertFalse((VIEW / "a.png.btga").exists())
        self.assert_pixels(read_with_pillow(VIEW / "a.png"), pixels)
        self.assertGreater((VIEW / "a.png").stat().st_size, pixels.size)
        self.assertEqual(self.texts(VIEW / "a.png")["Author"], "me")
        self.assert_pixels(read_with_pillow(VIEW / "indexed.png"), noise(9, 9, 1, 3))
        self.assertTrue(self.compare(VIEW / "16.png", STORE / "16.png.btga")["identical"])

    @needs_openexr
    def test_frames_are_uncompressed_with_all_their_samples_and_attributes(self):
        channels = {**layer("RGBA"), "Z": ramp(kind="<f4"), "id": ramp(top=999, kind="<u4")}
        frame = exr(channels, {"focus": ("float", floats(2)),
                               "displayWindow": ("box2i", integers(0, 0, 99, 99))}, origin=(3, 4))
        self.store("a.exr", frame)
        subprocess.run(["oiiotool", write("b.exr", frame), "--ch", "R,G,B", "-d", "half", "--tile",
                        "16", "16", "--compression", "piz", "-o", "tiled.exr"], check=True)
        self.store("tiled.exr", Path("tiled.exr").read_bytes())
        self.mount()
        self.assert_shows("a.exr", frame)
        self.assertEqual(attributes_of(VIEW / "tiled.exr")["focus"], ("float", floats(2)))
        for name, samples in channels_of(VIEW / "tiled.exr").items():
            np.testing.assert_array_equal(samples, channels[name])

    def test_listing_decodes_no_pixels(self):
        """Their damage shows only when they are read."""
        stored = [self.store("a.tga", PLAIN), self.store("b.png", PNG),
                  self.store("c.tga", PLAIN, "--quality=90"), self.store("d.tga", RUN_LENGTH)]
        self.mount()
        sizes = [(VIEW / name).stat().st_size for name in files_under(VIEW)]
        for path in stored:
            data = bytearray(path.read_bytes())
            data[len(data) // 2] ^= 1
            path.write_bytes(data)
        self.remount()
        self.assertEqual([(VIEW / name).stat().st_size for name in files_under(VIEW)], sizes)
        self.assertEqual(self.log(), "")
        for name in files_under(VIEW):
            self.assertRaisesRegex(OSError, "Input/output", (VIEW / name).read_bytes)
            self.assertRegex(self.log(), name + ".*damaged")

    def test_damage_anywhere_is_an_error_and_never_wrong_bytes(self):
        good = self.store("good.tga", RUN_LENGTH).read_bytes()
        places = [*range(60), *range(60, len(good), 97), *range(len(good) - 40, len(good))]
        for at in places:
            write(STORE / f"flip{at}.tga", good[:at] + bytes([good[at] ^ 4]) + good[at + 1:])
            if at > 18:
                write(STORE / f"cut{at}.tga", good[:at])
        self.mount()
        for name in files_under(VIEW):
            try:
                self.assertTrue((VIEW / name).read_bytes() == RUN_LENGTH, name)
            except OSError as error:
                self.assertEqual(error.errno, errno.EIO)
                self.assertIn(name, self.log())
            (VIEW / name).unlink()

    def test_a_file_that_changes_in_the_store_is_seen_on_opening(self):
        self.store("a.tga", PLAIN)
        coded = self.store("other.tga", RUN_LENGTH).read_bytes()
        self.mount()
        with open(VIEW / "a.tga", "rb") as held:
            for change, contents in [(lambda: self.store("a.tga", RUN_LENGTH), RUN_LENGTH),
                                     (lambda: write(STORE / "a.tga", PLAIN), PLAIN),
                                     (lambda: write(STORE / "a.tga", coded), RUN_LENGTH)]:
                (VIEW / "a.tga").read_bytes()
                change()
                self.assertTrue((VIEW / "a.tga").read_bytes() == contents)
            self.assertEqual(held.read(), PLAIN)

    def test_many_readers_in_little_memory(self):
        files = {f"{n}.tga": tga(bgr(picture(200 + n, 200))) for n in range(12)}
        for name, contents in files.items():
            self.store(name, contents)
        self.mount("--memory=300k")
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(self.assert_shows, [*files] * 2, [*files.values()] * 2))


class Starting(MountTest):
    def test_it_returns_once_the_view_is_there(self):
        self.store("a.tga", PLAIN)
        self.bellevue("mount", "--read-only", STORE, VIEW)
        self.assert_shows("a.tga", PLAIN)
        self.assertRaisesRegex(OSError, "Read-only", write, VIEW / "a.tga", b"")

    def test_mistakes_are_named(self):
        self.assert_fails("none: No such", "mount", STORE, "none")
        self.assert_fails("lie in the other", "mount", ".", VIEW)
        self.assert_fails("no option --fast", "mount", "--fast", STORE, VIEW, status=2)
        self.assert_fails("package bellevue-mount", "mount", STORE, VIEW,
                          program=Path(shutil.copy(BELLEVUE, ".")).resolve())

    def test_other_users(self):
        if os.geteuid() != 0:
            self.skipTest("it takes root to act as another user")

        def as_nobody(command):
            return subprocess.run(["sh", "-c", command], user=65534, group=65534, extra_groups=[],
                                  capture_output=True).returncode == 0

        os.chmod(".", 0o755)
        STORE.chmod(0o777)
        self.store("open.tga", PLAIN).chmod(0o644)
        for name in ("secret.tga", "listed.tga"):
            self.store(name, PLAIN).chmod(0o600)
        subprocess.run(["setfacl", "-m", "u:65534:r", STORE / "listed.tga"], check=True)
        self.mount()
        self.assertFalse(as_nobody("cat view/open.tga"))
        self.remount("--allow-other")
        self.assertEqual([as_nobody(command) for command in (
            "cat view/open.tga", "cat view/listed.tga", "cat view/secret.tga",
            "echo >>view/open.tga", "cp view/open.tga view/mine.tga")],
            [True, True, False, False, True])
        self.unmount()
        self.assertEqual((STORE / "mine.tga").stat().st_uid, 65534)
