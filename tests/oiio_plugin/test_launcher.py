"""bellevue-oiio, and the routing of .tga."""

import sys
from pathlib import Path

import core
from common import LAUNCHER, PLUGIN_FOLDER, Case, load, picture, save


class Routing(Case):
    def test_the_compression_chooses_what_a_tga_is(self):
        save("in.png", picture())
        self.launch("oiiotool", "in.png", "-o", "default.tga", "--compression", "bellevue:85",
                    "-o", "out.tga", "-o", "ÜPPER.TGA")
        self.assert_pixels(load("default.tga"), picture())
        for name in ("out.tga", "ÜPPER.TGA"):
            self.assertEqual(core.read(name).settings["quality"], 85)
        self.launch("oiiotool", "out.tga", "-o", "again.tga", "--compression", "rle", "-o",
                    "ordinary.tga")
        self.assert_pixels(core.read("again.tga").pixels, core.read("out.tga").pixels)
        self.assert_pixels(load("ordinary.tga"), core.read("out.tga").pixels)

    def test_iconvert_in_place_changes_only_what_it_is_asked_to(self):
        core.write("a.tga", picture(4), {"quality": 60}, texts={"Author": "Ann"})
        before, pixels = Path("a.tga").read_bytes(), core.read("a.tga").pixels
        self.launch("iconvert", "--inplace", "a.tga")
        self.assertEqual(Path("a.tga").read_bytes(), before)
        self.launch("iconvert", "--inplace", "--caption", "new", "a.tga")
        after = core.read("a.tga")
        self.assertEqual(after.texts, {"Author": "Ann", "Description": "new"})
        self.assert_pixels(after.pixels, pixels)

    def test_iconvert_keeps_the_file_when_the_write_fails(self):
        core.write("a.tga", picture(width=8, height=8))
        before = Path("a.tga").read_bytes()
        Path("a.tga.tmp.tga").symlink_to("/dev/full")
        self.assertIn("No space left", self.launch("iconvert", "--inplace", "a.tga", status=1))
        self.assertEqual(Path("a.tga").read_bytes(), before)

    def test_ordinary_files_are_the_same_byte_for_byte(self):
        save("rgba.tga", picture(4), id_section=b"BELLEVUE\0 is only a word here")
        save("rle.tga", picture(), rle=True)
        save("png.tga", picture(), format="png")
        save("tga.unknown", picture(), format="tga")

        def convert(run, folder):
            Path(folder).mkdir()
            run("oiiotool", "--nosoftwareattrib", "rgba.tga", "-o", f"{folder}/a.tga", "-o",
                f"{folder}/a.png", "rle.tga", "--crop", "20x20+5+5", "-o", f"{folder}/b.tga",
                "png.tga", "-o", f"{folder}/c.tga", "tga.unknown", "--tile", "16", "16",
                "-o", f"{folder}/d.tga")
            run("iconvert", "rle.tga", f"{folder}/e.tga")
            return ({path.name: path.read_bytes() for path in Path(folder).iterdir()},
                    run("iinfo", "-v", "--hash", "rgba.tga", "rle.tga"))

        self.assertEqual(convert(self.launch, "with"), convert(self.run_program, "without"))

    def test_an_uncompressed_file_is_decoded_and_damage_is_reported(self):
        core.write("a.tga", picture(), {"profile": "classic", "deflate": 0})
        self.launch("oiiotool", "a.tga", "-o", "a.png")
        self.assert_pixels(load("a.png"), core.read("a.tga").pixels)
        Path("a.tga").write_bytes(Path("a.tga").read_bytes()[:-30])
        self.assertIn("Bellevue: ", self.launch("iconvert", "a.tga", "b.png", status=1))

    def test_a_truncated_file_is_refused_on_opening(self):
        core.write("a.tga", picture())
        Path("a.tga").write_bytes(Path("a.tga").read_bytes()[:1000])
        for command in (("iinfo", "a.tga"), ("oiiotool", "a.tga", "-o", "b.png")):
            self.assertIn("Bellevue: the file is truncated", self.launch(*command, status=None))

    def test_python_in_a_child_process_is_routed_from_the_import_on(self):
        core.write("a.tga", picture())
        Path("script.py").write_text("""
import OpenImageIO as oiio
assert "bellevue.imageio.so" in open("/proc/self/maps").read()
formats = oiio.get_string_attribute("format_list").split(",")
assert [formats.count(name) for name in ("png", "targa", "bellevue")] == [1, 1, 1]
assert oiio.ImageBuf("a.tga").write("b.tga")
""")
        self.launch("sh", "-c", '"$0" script.py; exit $?', sys.executable)
        self.assert_pixels(core.read("b.tga").pixels, picture())

    def test_a_program_that_links_openimageio_is_routed_from_the_start(self):
        self.assertRegex(self.launch("env", "LD_DEBUG=files", "iinfo", "--help"),
                         r"(?s)calling init: \S*bellevue.imageio.so.*transferring control")


class Launcher(Case):
    def test_other_programs_load_the_small_library_and_nothing_else(self):
        def libraries(maps):
            return {Path(line.split()[-1]).name for line in maps.splitlines() if ".so" in line}

        added = (libraries(self.launch("cat", "/proc/self/maps"))
                 - libraries(self.run_program("cat", "/proc/self/maps")))
        self.assertEqual(added, {"bellevue-oiio-preload.so"})

    def test_arguments_status_and_other_plugins_pass_through(self):
        script = 'echo "$1|$OIIO_LIBRARY_PATH"; exit 7'
        output = self.run_program(LAUNCHER, "--", "sh", "-c", script, "sh", "a  *", status=7,
                                  OIIO_LIBRARY_PATH="/studio")
        self.assertEqual(output, f"a  *|{PLUGIN_FOLDER.resolve()}:/studio\n")

    def test_its_own_options_and_errors(self):
        self.assertIn("Examples:", self.launch("--help"))
        self.assertRegex(self.launch("--version"), r"^bellevue-oiio \d+\.\d+\.\d+$")
        self.assertEqual(self.launch("--plugin-path"), f"{PLUGIN_FOLDER.resolve()}\n")
        self.assertIn("Usage:", self.launch(status=2))
        self.assertIn("--wrong", self.launch("--wrong", status=2))
        self.assertIn("not found", self.launch("./no-such-program", status=127))
