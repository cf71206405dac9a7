"""What becomes of the store when the view is written."""

import os

from mounted import PLAIN, PNG, RUN_LENGTH, STORE, VIEW, MountTest, is_compressed
from program_test import files_under, write


class Writing(MountTest):
    def test_a_tga_is_compressed_once_closed_or_renamed_and_keeps_its_status(self):
        self.mount("--delay=50")
        with open(VIEW / "a.tga", "wb") as file:
            file.write(PLAIN)
            file.flush()
            os.setxattr(file.fileno(), "user.origin", b"scanner")
            os.chmod(file.fileno(), 0o440)
            os.utime(file.fileno(), ns=(5, 1_000_000_123))
            write(VIEW / "b.tmp", RUN_LENGTH).rename(VIEW / "b.tga")
            before = os.fstat(file.fileno()), STORE.stat().st_mtime_ns, os.listxattr(file.name)
            self.wait_until(lambda: is_compressed("b.tga"))
            self.assertFalse(is_compressed("a.tga"))
        self.wait_until(lambda: is_compressed("a.tga"))
        self.assert_shows("a.tga", PLAIN)
        self.assertEqual((VIEW / "a.tga").stat().st_ino, before[0].st_ino)
        self.remount()
        status = (VIEW / "a.tga").stat()
        self.assertEqual((status.st_mode, status.st_mtime_ns, STORE.stat().st_mtime_ns,
                          os.listxattr(VIEW / "a.tga")), (0o100440, 1_000_000_123, *before[1:]))
        self.assert_shows("b.tga", RUN_LENGTH)
        self.assertEqual(self.bellevue("decode", "--original", STORE / "a.tga", "-"), PLAIN)
        self.assertEqual(self.log(), "")

    def test_unmounting_finishes_the_work(self):
        self.mount("--delay=1000000")
        write(VIEW / "a.tga", PLAIN)
        write(VIEW / "text.tga", b"no picture, whatever its name")
        self.assertEqual(self.unmount(), 0)
        self.assertTrue(is_compressed("a.tga"))
        self.assertRegex(self.log(), "text.tga: stays as it was written")

    def test_opening_to_write_changes_nothing(self):
        paths = [self.store("a.tga", PLAIN), self.store("b.png", PNG)]
        before = [path.read_bytes() for path in paths]
        self.mount()
        for name in ("a.tga", "b.png"):
            open(VIEW / name, "r+b").close()
            (VIEW / name).touch()
            (VIEW / name).rename(VIEW / f"new-{name}")
        self.assertEqual([(STORE / name).read_bytes() for name in files_under(STORE)], before)

    def test_a_png_stays_as_written_and_replaces_its_btga(self):
        for name in ("over.png", "renamed.png", "appended.png"):
            self.store(name, PNG).chmod(0o640)
        self.mount()
        shown = (VIEW / "appended.png").read_bytes()
        write(VIEW / "over.png", PNG)
        write(VIEW / "draft", PNG).rename(VIEW / "renamed.png")
        with open(VIEW / "appended.png", "ab") as file:
            file.write(b"more")
        self.assertRaises(PermissionError, write, VIEW / "c.png.btga", b"")
        self.unmount()
        self.assertEqual({name: (STORE / name).read_bytes() for name in files_under(STORE)},
                         {"over.png": PNG, "renamed.png": PNG, "appended.png": shown + b"more"})
        self.assertEqual((STORE / "over.png").stat().st_mode, 0o100640)

    def test_a_bellevue_file_reads_back_as_it_was_written(self):
        coded = self.store("a.tga", PLAIN).read_bytes()
        write(STORE / "b.btga", coded)
        self.mount()
        write(VIEW / "written.tga", coded)
        write(VIEW / "again.tga", coded)
        write(VIEW / "again.tga", PLAIN)
        (VIEW / "b.btga").rename(VIEW / "renamed.tga")
        self.remount()
        for name, contents in {"written.tga": coded, "renamed.tga": coded,
                               "again.tga": PLAIN}.items():
            self.assert_shows(name, contents)
            self.assertEqual(os.listxattr(VIEW / name), [])

    def test_a_deleted_file_stays_usable_while_it_is_open(self):
        mode = self.store("folder/a.tga", PLAIN).stat().st_mode
        self.mount()
        with open(VIEW / "folder/a.tga", "r+b", buffering=0) as file:
            (VIEW / "folder/a.tga").unlink()
            (VIEW / "folder").rmdir()
            file.write(b"new")
            status = os.fstat(file.fileno())
            self.assertEqual((status.st_nlink, status.st_size, status.st_mode),
                             (0, len(PLAIN), mode))
            self.assertEqual(os.pread(file.fileno(), 1 << 20, 0), b"new" + PLAIN[3:])
        self.assertEqual(os.listdir(STORE), [])

    def test_a_second_mount_may_only_read(self):
        self.mount()
        os.mkdir("second")
        self.bellevue("mount", STORE, "second", status=1)
        self.assertIn("another mount", self.messages)
