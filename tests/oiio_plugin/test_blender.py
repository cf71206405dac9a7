"""Blender under the launcher sees a Bellevue file as it sees its source, and never spoils one."""

import json
import shutil
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

import core
from common import BUILD, Case, load, picture, save
from module import spec_for

HERE = Path(__file__).resolve().parent
STRAIGHT = {"oiio:UnassociatedAlpha": 1}


def texture(channels, dtype):
    if dtype != np.float16:
        return picture(channels, dtype, 32, 16)
    pixels = picture(channels, np.uint16, 32, 16) / 65535
    if channels == 4:
        pixels[..., :3] *= pixels[..., 3:]
    return pixels.astype(dtype)


def write(path, pixels, attributes=None, names=None):
    spec = spec_for(pixels, attributes)
    if names:
        spec.channelnames, spec.alpha_channel = names, -1
    output = oiio.ImageOutput.create(path)
    assert output.open(path, spec) and output.write_image(pixels) and output.close()


class Blender(Case):
    def encode(self, source, target, *options):
        self.run_program(BUILD / "bin/bellevue", "encode", source, target, *options)

    def blender(self, script, jobs):
        jobs = [(str(Path(path).resolve()) if script == "scene" else path, how)
                for path, how in jobs]
        return self.launch("blender", "--background", "--factory-startup", "--python-exit-code",
                           "1", "--python", HERE / f"blender_{script}.py", "--", json.dumps(jobs))

    def assert_like(self, result, source, color_space=""):
        """Within 1% of the mean, and of white in any one pixel. Viewports use Blender's pixels."""
        renders = [oiio.ImageBuf(f"{name}{color_space}.render.exr").get_pixels()[..., :3]
                   for name in (result, source)]
        self.assertGreater(renders[1].std(), 0.05)
        if "2-premultiplied" not in result:  # Cycles shows the grey under alpha 0, which is gone.
            np.testing.assert_allclose(*renders, 0, 0.01)
            np.testing.assert_allclose(*[render.mean(axis=(0, 1)) for render in renders], 0.01)
        ours, theirs = (np.load(f"{name}{color_space}.npy").reshape(-1, 4)
                        for name in (result, source))
        weights = theirs[:, 3:] if "premultiplied" in result else 1
        np.testing.assert_allclose(ours * weights, theirs * weights, 0, 0.01)

    def test_a_texture_renders_as_its_source(self):
        pairs = []
        for dtype in (np.uint8, np.uint16, np.float16):
            for channels in (1, 3, 4) if dtype == np.float16 else (1, 2, 3, 4):
                stem, pixels = f"{dtype.__name__}-{channels}", texture(channels, dtype)
                source = stem + (".exr" if dtype == np.float16 else ".png")
                write(source, pixels, None if dtype == np.float16 else STRAIGHT,
                      ["Y"] if channels == 1 else None)
                results = [f"{stem}.tga"] + [f"{stem}.btga"] * (channels == 4)
                for result in results:
                    self.encode(source, result)
                if channels % 2 == 0 and dtype == np.float16:
                    pixels[..., :3] /= np.maximum(pixels[..., 3:], 1e-3)
                    results.append(f"{stem}-straight.btga")
                    write(results[-1], pixels, STRAIGHT)
                elif channels % 2 == 0:
                    alpha = pixels[..., -1:] / np.iinfo(dtype).max
                    pixels[..., :-1] = pixels[..., :-1] * alpha
                    results.append(f"{stem}-premultiplied.btga")
                    write(results[-1], pixels, {"oiio:ColorSpace": "sRGB"})
                pairs += [(result, source, "") for result in results]
        pairs += [("uint16-4.btga", "uint16-4.png", "Non-Color"),
                  ("float16-4.btga", "float16-4.exr", "Non-Color")]
        # The names of these formats lead through the plug-in.
        write("other.tif", texture(3, np.uint16))
        write("other.dpx", (texture(3, np.float16).astype(float) * 65535).astype(np.uint16))
        pairs += [("other.tif", "uint16-3.png", ""), ("other.dpx", "float16-3.exr", "")]
        said = self.blender("scene", {(name, space) for *both, space in pairs for name in both})
        told = [line for line in said.splitlines() if "Bellevue:" in line]
        self.assertTrue(told and all("is premultiplied grey" in line for line in told), told)
        for result, source, color_space in pairs:
            with self.subTest(result, color_space=color_space):
                self.assert_like(result, source, color_space)

    def test_it_gets_the_main_picture_and_is_told_what_it_cannot_know(self):
        beauty = texture(4, np.float16)
        write("beauty.exr", beauty)
        write("passes.btga", np.dstack([1 - beauty[..., :3], beauty[..., ::-1]]),
              {"oiio:ColorSpace": "ACEScg"},
              [f"AO.{c}" for c in "RGB"] + [f"Combined.{c}" for c in "ABGR"])
        write("glow.btga", np.full((4, 4, 4), (200, 0, 0, 9), np.uint8))
        said = self.blender("scene", [(name, "") for name in
                                      ("beauty.exr", "passes.btga", "glow.btga")])
        self.assert_like("passes.btga", "beauty.exr")
        for words in ("its colour space is ACEScg", "7 channels, of which Blender gets Combined.R",
                      "4x4 has colour brighter than its alpha"):
            self.assertEqual(said.count(words), 1, said)

    def test_a_script_that_uses_openimageio_gets_every_channel(self):
        write("a.btga", np.zeros((8, 8, 9), np.float16))
        script = ("import OpenImageIO as o; a = o.ImageBuf('a.btga'); a.read(force=True);"
                  "assert a.nchannels == 9 and o.ImageBufAlgo.add(a, 1).write('a.btga')")
        self.launch("blender", "--background", "--factory-startup", "--python-exit-code", "1",
                    "--python-expr", script)
        self.assertEqual(oiio.ImageBuf("a.btga").getpixel(0, 0), (1,) * 9)

    def test_saving_never_leaves_less(self):
        rgba = texture(4, np.uint8)
        write("passes.btga", np.zeros((8, 8, 101), np.float16))
        write("half.btga", texture(4, np.float16))
        write("deep.btga", texture(3, np.uint16))
        write("depth.btga", rgba, names=[*"RGBZ"])
        write("premultiplied.btga", rgba)
        write("whole.btga", rgba, {"Artist": "Ann", "shot": 7, **STRAIGHT})
        refused = [(f"{name}.btga", "") for name in
                   ("passes", "half", "deep", "depth", "premultiplied")] + [("deep.tga", "paint")]
        shutil.copy("deep.btga", "deep.tga")
        refused += [(f"{deed}.btga", deed) for deed in
                    ("no alpha", "shrink", "render", "PNG", "JPEG", "OPEN_EXR", "HDR", "DPX")]
        refused.append(("TIFF.btga", "TIFF"))
        shutil.copy("deep.btga", "TIFF.btga")
        shutil.copy("deep.btga", "as-tiff.tga")
        allowed = [("untouched.tga", ""), ("as-tiff.tga", "copy"), ("half.btga", "copy"),
                   ("painted.tga", "paint"), ("whole.btga", "copy")]
        for name, _ in refused + allowed:
            if not Path(name).exists():
                shutil.copy("whole.btga", name)
        save("ordinary.tga", rgba)
        before = {name: Path(name).read_bytes() for name, _ in refused + allowed[:1]}

        said = self.blender("saving", refused + allowed + [("ordinary.tga", "paint")])
        self.assertEqual(json.loads(Path("refused.json").read_text()),
                         [name for name, _ in refused])
        for name, content in before.items():
            self.assertEqual(Path(name).read_bytes(), content, name)
        for name, _ in refused:
            self.assertIn(f'{name}" is left as it is', said)
        self.assert_pixels(core.read("copy-whole.btga").pixels, rgba)
        self.assertEqual(oiio.ImageInput.open("copy-as-tiff.tga").format_name(), "tiff")
        self.assert_pixels(oiio.ImageBuf("copy-half.btga").get_pixels("half"),
                           texture(4, np.float16))
        rgba[-1, 0, 0] = 255
        self.assert_pixels(load("ordinary.tga"), rgba)
        self.assert_pixels(core.read("painted.tga").pixels, rgba)
        spec = oiio.ImageInput.open("painted.tga").spec()
        self.assertEqual((spec["Artist"], spec["shot"]), ("Ann", 7))
