"""A port encodes to the bytes that this machine does."""

import shutil
from pathlib import Path

from port_test import SAMPLES, PortTest
from program_test import SHARED, needs_shared_data


class SameBytes(PortTest):
    def compare_with(self, *option_lists):
        for options in option_lists:
            with self.subTest(options):
                self.bellevue("encode", "in", "--output-dir=here", *options.split())
                self.port("encode", "in", "--output-dir=there", *options.split())
                self.assert_same_files("here", "there")

    def test_the_samples(self):
        shutil.copytree(SAMPLES, "in", ignore=lambda _, names: [
            name for name in names if not name.endswith(".png")])
        self.compare_with("", "--effort=1", "--effort=7", "--quality=85", "--max-error=2",
                          "--quality=40 --effort=9", "--quality=70 --tune=psnr --lossy-alpha",
                          "--format-version=1", "--profile=classic --bits=8 --block-filter")

    @needs_shared_data
    def test_an_image_of_each_set_and_the_smallest_frames(self):
        def smallest(name, pattern):
            return sorted((SHARED / "images" / name).glob(pattern), key=lambda p: p.stat().st_size)

        Path("in").mkdir()
        for name in ("photos", "renders", "materials", "textures", "screens", "sprites", "16-bit"):
            images = smallest(name, "*.png")
            shutil.copy(images[len(images) // 3], f"in/{name}.png")
        for frame in smallest("hdr", "*.exr")[:3]:
            self.bellevue("encode", frame, f"in/{frame.stem}.btga")
        self.compare_with("", "--quality=85")
