"""bellevue-oiio, and the routing of .tga."""

import os
import shutil
import sys
from pathlib import Path

import core
from common import BUILD, LAUNCHER, PLUGIN_FOLDER, Case, load, picture, save

OWN_FORMAT = BUILD / "bin/oiio_own_format"

# Loads a plug-in as OpenImageIO does, with classes of another version.
OTHER_VERSION = """
#include <dlfcn.h>
namespace OpenImageIO_v2_99 {
struct ImageInput { virtual ~ImageInput(); };
ImageInput::~ImageInput() {}
}
extern "C" int PluginVersion(const char* path) {
  return *static_cast<int*>(dlsym(dlopen(path, RTLD_NOW), "bellevue_imageio_version"));
}
"""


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

    def test_python_in_a_child_process_is_routed(self):
        core.write("a.tga", picture())
        Path("script.py").write_text("""
import OpenImageIO as oiio
formats = oiio.get_string_attribute("format_list").split(",")
assert [formats.count(name) for name in ("png", "targa", "bellevue")] == [1, 1, 1]
assert oiio.ImageBuf("a.tga").write("b.tga")
""")
        self.launch("sh", "-c", '"$0" script.py; exit $?', sys.executable)
        self.assert_pixels(core.read("b.tga").pixels, picture())

    def test_a_script_that_replaces_the_plugin_path_is_routed(self):
        core.write("a.btga", picture())
        self.launch("env", "OIIO_LIBRARY_PATH=/studio", "iconvert", "a.btga", "b.tga")
        self.assertTrue(core.is_bellevue("b.tga"))

    def test_each_sign_of_cataloguing_routes(self):
        core.write("a.tga", picture())
        for library in ("preload-on-tiff-version.so", "preload-on-start-up.so"):
            with self.subTest(library):
                output = self.run_program("iconvert", "a.tga", f"{library}.tga",
                                          LD_PRELOAD=str(PLUGIN_FOLDER / library),
                                          OIIO_LIBRARY_PATH=str(PLUGIN_FOLDER))
                self.assertEqual(output, "")
                self.assertTrue(core.is_bellevue(f"{library}.tga"))


class Applications(Case):
    def compile(self, source, *flags):
        Path("source.cpp").write_text(source)
        self.run_program(os.environ["CXX"], "source.cpp", *flags)

    def test_its_own_formats_win_and_tga_is_routed(self):
        expected = "png: own\ntga: bellevue\nbtga: bellevue\n"
        self.assertEqual(self.launch(OWN_FORMAT, "png"), expected)
        self.assertEqual(self.run_program(
            OWN_FORMAT, "png", LD_PRELOAD=str(PLUGIN_FOLDER / "preload-on-tiff-version.so"),
            OIIO_LIBRARY_PATH=str(PLUGIN_FOLDER)), expected)

    def test_its_own_tga_wins_and_the_launcher_says_so(self):
        warning, *formats = self.launch(OWN_FORMAT, "tga").splitlines()
        self.assertRegex(warning, "^bellevue-oiio: .tga is not routed in .*format of its own")
        self.assertEqual(formats, ["png: png", "tga: own", "btga: bellevue"])

    def test_one_that_links_the_plugin_is_not_warned_about(self):
        output = self.launch(BUILD / "bin/oiio_tests", "--gtest_filter=Routing.*")
        self.assertIn("PASSED", output)
        self.assertNotIn("bellevue-oiio:", output)

    def test_one_built_with_address_sanitizer_starts(self):
        self.compile('#include <cstdio>\nint main() { std::puts("started"); }',
                     "-fsanitize=address")
        self.assertEqual(self.run_program(LAUNCHER, "./a.out", ASAN_OPTIONS="detect_leaks=0"),
                         "started\n")

    def test_another_minor_version_is_refused_and_named(self):
        self.compile(OTHER_VERSION, "-shared", "-fPIC", "-o", "libOpenImageIO.so.2.99")
        script = ("import ctypes, sys; sys.exit(ctypes.CDLL('./libOpenImageIO.so.2.99')"
                  ".PluginVersion(sys.argv[1].encode()))")
        command = (sys.executable, "-c", script, PLUGIN_FOLDER / "bellevue.imageio.so")
        self.assertRegex(self.run_program(*command),
                         r"^Bellevue: the plug-in is not used: .*libOpenImageIO.so.2.99 .*\n$")
        self.assertRegex(self.launch(*command), "is not routed .*, not .*libOpenImageIO.so.2.99")

    def test_cataloguing_that_the_launcher_misses_is_reported(self):
        # Loaded first, this hides the sign as a differently linked OpenImageIO would.
        self.compile('extern "C" const char* TIFFGetVersion() { return "hidden"; }', "-shared",
                     "-fPIC", "-o", "hide.so")
        save("in.png", picture())
        output = self.run_program(
            "iinfo", "in.png", OIIO_LIBRARY_PATH=str(PLUGIN_FOLDER),
            LD_PRELOAD=f"./hide.so:{PLUGIN_FOLDER}/preload-on-tiff-version.so")
        self.assertIn("bellevue-oiio: .tga is not routed in iinfo", output)

    def test_a_set_user_id_program_is_warned_about(self):
        Path(shutil.copy(shutil.which("true"), "privileged")).chmod(0o4700)
        self.assertIn("put the launcher after it", self.launch("./privileged"))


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
