"""Programs that know nothing of Bellevue work in the view."""

import os
import re
import shutil
from pathlib import Path

from image_files import picture
from mounted import PLAIN, PNG, RUN_LENGTH, STORE, VIEW, MountTest, is_compressed
from program_test import BELLEVUE, files_under, read_with_pillow, write

SOURCE = Path(__file__).resolve().parents[2]


class Programs(MountTest):
    def shell(self, command):
        return self.bellevue("-ec", command, program="bash", env=os.environ | {
            "GIT_CONFIG_GLOBAL": os.devnull, "PATH": f"{BELLEVUE.parent}:/usr/bin:/bin"}).decode()

    def test_imagemagick_and_ffmpeg(self):
        self.store("a.tga", PLAIN)
        self.store("b.png", PNG)
        self.mount()
        self.shell("""cd view
            convert a.tga -auto-orient magick.png
            mogrify -negate b.png
            ffmpeg -nostdin -v error -i a.tga ffmpeg.tga""")
        self.remount()
        self.assertTrue(is_compressed("ffmpeg.tga"))
        for name in ("magick.png", "ffmpeg.tga"):
            self.assert_pixels(read_with_pillow(VIEW / name), picture(70, 50))
        self.assert_pixels(read_with_pillow(STORE / "b.png")[..., :3],
                           255 - picture(40, 30, 4)[..., :3])

    def test_git_and_rsync_see_no_change_in_what_is_compressed(self):
        write("art/a.tga", PLAIN)
        write("art/deep/b.tga", RUN_LENGTH)
        self.mount("--delay=0")
        self.shell("""rsync -a art/ view/art
            cd view && git init -q && git add .
            git -c user.name=a -c user.email= commit -qm a""")
        self.wait_until(lambda: is_compressed("art/a.tga") and is_compressed("art/deep/b.tga"))
        unchanged = "git -C view status --short; rsync -aic art/ view/art"
        self.assertEqual(self.shell(unchanged), "")
        self.remount()
        self.assertEqual(self.shell(unchanged), "")
        write(VIEW / "art/a.tga", RUN_LENGTH)
        self.assertEqual(self.shell("git -C view status --short"), " M art/a.tga\n")
        self.shell("git -C view checkout -q .")
        self.assert_shows("art/a.tga", PLAIN)

    def test_the_commands_of_the_manual(self):
        shutil.copytree(SOURCE / "samples", "samples")
        VIEW.rmdir()
        page = (SOURCE / "docs/mount.md").read_text()
        self.shell("".join(re.findall(r"(?ms)^```bash\n(.*?)^```", page)))
        self.assertEqual(files_under(STORE), ["render.tga", "small.tga"])
        self.assertFalse(is_compressed("small.tga"))
