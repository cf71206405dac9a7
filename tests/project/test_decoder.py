"""The library that only decodes."""

import os
import platform
import unittest

from installed import LIBDIR, PREFIX, SOURCE, InstalledTest

PROJECT = SOURCE / "tests" / "project" / "decoding"
FILES = sorted((SOURCE / "tests" / "conformance" / "files").iterdir())
MOST_BYTES = 500_000


class Decoder(InstalledTest):
    def build(self, package, *options):
        flags = self.output_of("pkg-config", "--cflags", "--libs", package,
                               PKG_CONFIG_PATH=LIBDIR / "pkgconfig")
        self.output_of(os.environ["CC"], "-O2", "-s", PROJECT / "digest.c", "-o", package,
                       *options, *flags.split())
        return self.scratch / package

    def check(self, program):
        self.assertNotIn("libbellevue", self.output_of("objdump", "-p", program))
        expected = self.output_of(self.build("bellevue"), *FILES, LD_LIBRARY_PATH=LIBDIR)
        self.assertEqual(len(expected.splitlines()), len(FILES))
        self.assertEqual(self.output_of(program, *FILES), expected)

    def test_pkg_config(self):
        self.check(self.build("bellevuedecode"))

    def test_find_package(self):
        self.output_of("cmake", "-S", PROJECT, "-B", "build", "-G", "Ninja",
                       f"-DCMAKE_PREFIX_PATH={PREFIX}")
        self.output_of("cmake", "--build", "build")
        self.check("build/digest")

    def test_adds_little_to_a_program(self):
        without = self.build("bellevue").stat().st_size
        for options in ([], ["-Wl,--gc-sections"]):
            self.assertLessEqual(self.build("bellevuedecode", *options).stat().st_size - without,
                                 MOST_BYTES, options)

    def test_holds_no_encoder(self):
        symbols = self.output_of("nm", LIBDIR / "libbellevuedecode.a")
        self.assertIn("ZSTD_decompress", symbols)
        self.assertNotRegex(symbols, r"bellevue_encode|ZSTD_compress|ZSTD_\w*CCtx|deflateInit")


@unittest.skipUnless(platform.machine() == "x86_64", "other processors have one vector target")
class ProcessorFlags(InstalledTest):
    def test_keep_every_vector_target(self):
        """The second is a processor for which Highway has a target that we do not use."""
        codec = SOURCE / "codec"
        for processor in ("native", "icelake-server"):
            self.output_of(os.environ["CXX"], "-std=c++20", f"-march={processor}", "-c",
                           f"-I{codec}/src", f"-I{codec}/include",
                           codec / "src" / "classic" / "kernels_vector.cpp", "-o", "kernels.o")
            symbols = self.output_of("nm", "--demangle", "--defined-only", "kernels.o")
            for target in ("SSE4", "AVX2", "AVX3"):
                self.assertIn(f"N_{target}::VectorKernels", symbols, processor)
