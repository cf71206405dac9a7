"""Run by Blender: does each deed given to its image, saves it, and lists the refusals."""

import json
import sys
from pathlib import Path

import bpy

refused = []
for path, deed in json.loads(sys.argv[-1]):
    image = bpy.data.images.load(path)
    assert image.size[0] > 0
    if deed == "no alpha":
        image.alpha_mode = "NONE"
    if deed in ("paint", "no alpha"):
        image.pixels[0] = 1
    elif deed == "shrink":
        image.scale(4, 4)
    elif deed.isupper():
        image.file_format = deed
    try:
        if deed == "render":
            image.save_render(path)
        else:
            image.save(filepath=f"copy-{path}" if deed == "copy" else path)
    except RuntimeError:
        refused.append(path)
Path("refused.json").write_text(json.dumps(refused))
