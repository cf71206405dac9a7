"""What the command line does differently on Windows."""

import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

from PIL import Image

from port_test import EMULATOR, PORT, SAMPLES, PortTest
from program_test import files_under, write


def make_tga(name):
    path = write(name, b"")
    with Image.open(SAMPLES / "sprite.png") as image:
        image.save(path, "TGA", compression="tga_rle")
    return path


class Names(PortTest):
    def round_trip(self, source, *arguments):
        original = make_tga(source).read_bytes()
        self.port("encode", *arguments, "--in-place")
        self.bellevue("verify", source)
        self.port("decode", *arguments, "--in-place")
        self.assertEqual(Path(source).read_bytes(), original)

    def test_unicode(self):
        folder = "\u30c6\u30af\u30b9\u30c1\u30e3 \u00e9"
        self.round_trip(f"{folder}/\U0001f3a8.tga", folder)
        self.round_trip(f"{folder}/\u0416.tga", f"{folder}\\\u0416.tga")
        self.port("info", f"{folder}\\\u0416\u0416.tga", status=1)
        self.assertIn("\u0416\u0416.tga", self.messages)

    def test_long_paths(self):
        deep = "/".join(["folder" * 12] * 5)
        self.round_trip(f"in/{deep}/a.tga", "in")
        self.port("encode", f"in/{deep}/a.tga".replace("/", "\\"), "--output-dir", f"out/{deep}")
        self.port("encode", "in", "tree\\")
        for folder in ("out", "tree"):
            self.assertEqual(files_under(folder), [f"{deep}/a.tga"])

    def test_wildcards(self):
        for name in ("a/one.tga", "a/TWO.TGA", "a/one.tga_old", "b/x1.tga", "b/x22.tga"):
            make_tga(name)
        self.port("encode", "a\\*.tga", "?/x?.tga", "--output-dir=out")
        self.assertEqual(files_under("out"), ["TWO.TGA", "one.tga", "x1.tga"])
        self.port("encode", "*.none", "--in-place", status=1)
        self.assertIn("*.none", self.messages)

    def test_a_second_match_is_never_the_output(self):
        before = [make_tga(name).read_bytes() for name in ("a.tga", "b.tga")]
        self.port("encode", "*.tga", status=2)
        self.assertIn("wildcards", self.messages)
        self.assertEqual([Path(name).read_bytes() for name in files_under()], before)

    def test_case_does_not_make_another_file(self):
        original = make_tga("in/a.tga").read_bytes()
        self.port("encode", "in/a.tga", "IN/A.TGA", status=1)
        self.assertIn("same file", self.messages)
        shutil.copy(SAMPLES / "render.png", "in/A.png")
        self.port("encode", "in", "out", status=1)
        self.assertIn("would both be written", self.messages)
        self.assertEqual(Path("in/a.tga").read_bytes(), original)


class Pipes(PortTest):
    def test_they_are_binary(self):
        image = b"P5\n256 4\n255\n" + bytes(range(256)) * 3 + b"\r\n\x1a\n" * 64
        coded = self.port("encode", "-", "-", stdin=image)
        self.assertEqual(coded, self.bellevue("encode", "-", "-", stdin=image))
        self.assertEqual(self.port("decode", "-", "-", "--format=pgm", stdin=coded)[-1024:],
                         image[-1024:])

    def test_a_long_one_is_read_whole(self):
        image = (SAMPLES / "render.png").read_bytes()
        self.assertEqual(self.port("encode", "-", "-", stdin=image),
                         self.bellevue("encode", "-", "-", stdin=image))


class InPlace(PortTest):
    def assert_left_alone(self, cause, path="a.tga"):
        names, original = files_under(), Path(path).read_bytes()
        self.port("encode", path, "--in-place", status=1)
        self.assertRegex(self.messages, cause)
        self.assertEqual((files_under(), Path(path).read_bytes()), (names, original))

    def test_a_read_only_file_stays_so_and_keeps_its_time(self):
        make_tga("a.tga").chmod(0o444)
        os.utime("a.tga", (1e9, 1e9))
        self.port("encode", "a.tga", "--in-place", "--keep-times")
        self.bellevue("verify", "a.tga")
        status = os.stat("a.tga")
        self.assertEqual((status.st_mode & 0o222, status.st_mtime), (0, 1e9))
        self.port("encode", SAMPLES / "render.png", "a.tga", status=1)
        self.assertIn("Permission denied", self.messages)
        self.assertEqual(files_under(), ["a.tga"])

    def test_hard_links_are_not_parted(self):
        os.link(make_tga("a.tga"), "b.tga")
        self.assert_left_alone("hard links")

    def test_a_truncated_file(self):
        write("a.tga", make_tga("a.tga").read_bytes()[:400])
        self.assert_left_alone("truncated")

    def test_a_file_that_another_program_has_open(self):
        make_tga("a.tga")
        # This one holds its first image open while it waits for the second.
        with subprocess.Popen([EMULATOR, PORT, "compare", "a.tga", "-"], stdin=subprocess.PIPE,
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as holder:
            holder.stdin.write(b"P5\n#" + b"x" * (1 << 18))  # More than a pipe holds unread.
            holder.stdin.flush()
            self.assert_left_alone("cannot write")

    def test_a_run_can_be_resumed(self):
        make_tga("in/a.tga")
        self.port("encode", "in", "out")
        self.assertIn(b"1 already done", self.port("encode", "in", "out", "--resume"))


class Zip(PortTest):
    def test_it_needs_only_windows(self):
        (archive,) = PORT.parents[1].glob("bellevue-*-windows.zip")
        with zipfile.ZipFile(archive) as packed:
            packed.extractall()
        folder = Path(archive.stem)
        for name in ("bellevue.exe", "bellevue.dll"):
            headers = subprocess.check_output([os.environ["OBJDUMP"], "-p", folder / "bin" / name],
                                              text=True)
            self.assertLessEqual(set(re.findall(r"DLL Name: (\w+)", headers.upper(), re.I)),
                                 {"KERNEL32", "MSVCRT", "ADVAPI32", "SHELL32", "USER32"})
        declared = "".join(path.read_text() for path in (folder / "include/bellevue").glob("*.h"))
        exports = headers.split("Name Pointer] Table")[-1].split("\n\n")[0]
        self.assertCountEqual(re.findall(r"\] (\w+)$", exports, re.M),
                              re.findall(r"^BELLEVUE_API [^(]*?(\w+)\(", declared, re.M))
        shutil.copy(folder / "bin/bellevue.exe", ".")
        self.port("encode", SAMPLES / "sprite.png", "a.tga", executable="./bellevue.exe")
        self.bellevue("verify", "a.tga")
