"""Installing, removing and routing, each of which takes a new start of GIMP."""
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from pictures import encode, info, noise, run, write_png
from screen import Screen
from session import (BUILD, GIMP3, NONINTERACTIVE, PATIENCE_SECONDS, RELEASE, SOURCE, SYSTEM_FOLDER,
                     WITH_LAST_VALS, Gimp, install_for_user, settings_folder, user_environment,
                     write_settings)

ROUTER = "file-bellevue-route-tga"


def library_of(plug_in):
    return Path(re.search(r"libbellevue\S* => (.+) \(0x", run("ldd", plug_in))[1]).resolve()


def install(prefix, destdir=""):
    for component in ("runtime", "gimp"):
        run("env", f"DESTDIR={destdir}", os.environ["CMAKE"], "--install", BUILD,
            "--prefix", prefix, "--component", component)


class Install(unittest.TestCase):
    def setUp(self):
        self.home = Path(tempfile.mkdtemp(prefix="bellevue gimp ")).resolve()
        self.addCleanup(shutil.rmtree, self.home)

    def ordinary_exports(self, gimp):
        image = gimp.load(write_png(noise(4), self.home / "source.png"))
        path = self.home / "ordinary.tga"
        path.unlink(missing_ok=True)
        return [gimp.save(image, path, mode).read_bytes()
                for mode in (WITH_LAST_VALS, NONINTERACTIVE)]

    def test_for_the_user_and_removed_again(self):
        screen = Screen()  # GIMP 2.10's own TGA exporter needs a display.
        self.addCleanup(screen.close)
        install_for_user(self.home, "--from", BUILD)
        self.assertTrue((settings_folder(self.home) / "gradients").is_dir())  # GIMP's own set-up.
        folder = settings_folder(self.home) / "plug-ins/file-bellevue"
        self.assertEqual(library_of(folder / "file-bellevue").parent, folder)
        self.assertNotIn(str(BUILD), run("ldd", folder / "file-bellevue"))
        with Gimp(self.home, screen.display) as gimp:
            self.assertTrue(gimp.knows(ROUTER))
            routed = self.ordinary_exports(gimp)
            gimp.quit()

        with Gimp(self.home, screen.display, gimprc='(bellevue-route-tga "no")') as gimp:
            self.assertFalse(gimp.knows(ROUTER))
            path = encode(noise(3), self.home / "was-bellevue.tga")
            gimp.save(gimp.load(path), path, WITH_LAST_VALS)
            self.assertEqual(info(path)["format"], "tga")
            gimp.quit()

        install_for_user(self.home, "--remove")
        self.assertFalse(folder.exists())
        with Gimp(self.home, screen.display) as gimp:
            self.assertFalse(gimp.knows("file-bellevue-load"))
            self.assertEqual(routed, self.ordinary_exports(gimp))

    def test_under_gimps_prefix_it_lands_where_gimp_looks(self):
        install(run("pkg-config", "--variable=prefix", f"gimp-{SYSTEM_FOLDER.name}").strip(),
                self.home)
        installed = Path(f"{self.home}{SYSTEM_FOLDER}/plug-ins/file-bellevue/file-bellevue")
        self.assertTrue(os.access(installed, os.X_OK))

    def test_the_script_in_the_docs_runs_from_any_prefix(self):
        install(self.home / "prefix")
        prefix = (self.home / "prefix").rename(self.home / "moved")
        plug_in, = prefix.glob(f"**/{SYSTEM_FOLDER.name}/plug-ins/file-bellevue/file-bellevue")
        self.assertIn(prefix, library_of(plug_in).parents)

        write_settings(self.home, plug_in.parents[1], "")
        (self.home / "samples").symlink_to(SOURCE / "samples")
        version = "3.0" if GIMP3 else "2.10"
        script = re.search(f"```console\n(gimp-console-{version} .*?)```",
                           (SOURCE / "docs/gimp.md").read_text(), re.DOTALL)[1]
        result = subprocess.run(["sh", "-c", "exec " + script.replace(version, RELEASE, 1)],
                                cwd=self.home, env=user_environment(self.home),
                                timeout=PATIENCE_SECONDS, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stderr)
        facts = info(self.home / "render.btga")
        self.assertEqual((facts["width"], facts["quality"], facts["tune"]), (768, 85, "psnr"))
