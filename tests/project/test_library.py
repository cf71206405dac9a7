"""The shared library, and the three ways for another project to use it."""

import os
import re

from installed import LIBDIR, PREFIX, QUICK_BUILD, SOURCE, InstalledTest

LIBRARY = LIBDIR / "libbellevue.so"
EXAMPLE = SOURCE / "samples" / "library"


class SharedLibrary(InstalledTest):
    def dynamic(self, tag):
        return re.findall(rf"{tag} +(\S+)", self.output_of("objdump", "-p", LIBRARY))

    def test_has_a_soname(self):
        self.assertEqual(self.dynamic("SONAME"), ["libbellevue.so.1"])

    def test_exports_the_public_api_only(self):
        header = "".join(path.read_text() for path in (PREFIX / "include" / "bellevue").glob("*.h")
                         if path.name != "oiio.h")
        declared = re.findall(r"^BELLEVUE_API [^(]*?(\w+)\(", header, re.MULTILINE)
        exported = self.output_of("nm", "--dynamic", "--defined-only", "--just-symbols", LIBRARY)
        self.assertIn("bellevue_decode", declared)
        self.assertCountEqual(exported.split(), declared)

    def test_asks_nothing_about_the_callers_memory(self):
        imported = self.output_of("nm", "--dynamic", "--undefined-only", LIBRARY)
        self.assertIn("malloc", imported)
        self.assertNotRegex(imported, "madvise|mincore")

    def test_the_header_has_the_version_of_the_package(self):
        header = (PREFIX / "include" / "bellevue" / "bellevue.h").read_text()
        parts = re.findall(r"#define BELLEVUE_VERSION_(?:MAJOR|MINOR|PATCH) (\d+)", header)
        version = self.output_of("pkg-config", "--modversion", "bellevue",
                                 PKG_CONFIG_PATH=LIBDIR / "pkgconfig")
        self.assertEqual(".".join(parts), version.strip())

    def test_runs_a_program_of_the_first_release(self):
        old = SOURCE / "tests" / "project" / "release1"
        for headers in (old, PREFIX / "include"):
            self.output_of(os.environ["CC"], "-std=c99", f"-I{headers}", old / "program.c", "-o",
                           "program", f"-L{LIBDIR}", "-lbellevue")
            self.assertEqual(self.output_of("./program", LD_LIBRARY_PATH=LIBDIR), "works\n")

    def test_loads_neither_highway_nor_a_host(self):
        needed = self.dynamic("NEEDED")
        self.assertIn("libc.so.6", needed)
        self.assertNotRegex(" ".join(needed), "hwy|OpenImageIO|gimp|png")


class OtherProjects(InstalledTest):
    def check_example(self, program, **variables):
        lossless, lossy = self.output_of(program, **variables).splitlines()
        self.assertRegex(lossless, r"^quality 100: \d+ bytes, largest error 0$")
        self.assertRegex(lossy, r"^quality 85: \d+ bytes, largest error [1-9]\d?$")

    def check_cmake_example(self, *options):
        self.output_of("cmake", "-S", EXAMPLE, "-B", "build", "-G", "Ninja", *options)
        self.output_of("cmake", "--build", "build")
        self.check_example("build/round_trip")

    def test_find_package(self):
        self.check_cmake_example(f"-DCMAKE_PREFIX_PATH={PREFIX}")

    def test_find_package_with_the_static_library(self):
        self.check_cmake_example(f"-DCMAKE_PREFIX_PATH={PREFIX}", "-DLINK_STATIC=ON")
        self.assertNotIn("libbellevue", self.output_of("objdump", "-p", "build/round_trip"))

    def test_pkg_config_for_a_static_program(self):
        flags = self.output_of("pkg-config", "--static", "--cflags", "--libs", "bellevue",
                               PKG_CONFIG_PATH=LIBDIR / "pkgconfig")
        self.output_of(os.environ["CC"], "-static", EXAMPLE / "round_trip.c", "-o", "round_trip",
                       *flags.split())
        self.check_example("./round_trip")

    def test_pkg_config(self):
        flags = self.output_of("pkg-config", "--cflags", "--libs", "bellevue",
                               PKG_CONFIG_PATH=LIBDIR / "pkgconfig")
        self.output_of(os.environ["CC"], "-std=c99", "-pedantic-errors", "-Wall", "-Wextra",
                       "-Werror", EXAMPLE / "round_trip.c", "-o", "round_trip", *flags.split())
        self.check_example("./round_trip", LD_LIBRARY_PATH=LIBDIR)

    def test_fetch_content(self):
        repository = self.snapshot()
        self.check_cmake_example(f"-DBELLEVUE_GIT_URL={repository.as_uri()}", *QUICK_BUILD)

    def test_configures_without_hosts_or_test_dependencies(self):
        packages = self.scratch / "pkgconfig"
        packages.mkdir()
        hidden = ("GTest", "Python3", "benchmark", "OpenImageIO")
        self.output_of("cmake", "-S", SOURCE, "-B", "build", "-G", "Ninja", "-DBUILD_TESTING=OFF",
                       *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in hidden),
                       PKG_CONFIG_LIBDIR=packages, PKG_CONFIG_PATH="")
        targets = self.output_of("cmake", "--build", "build", "--target", "help")
        self.assertRegex(targets, r"(?m)^bellevue: ")
        self.assertNotRegex(targets, "bellevue_oiio|file-bellevue|codec_tests")
