"""Blender, without the launcher, reads the passes of a frame."""

from exr_files import exr, layer
from mounted import VIEW, MountTest

SCRIPT = """
import bpy, os
image = bpy.data.images.load(os.path.abspath("view/a.exr"))
bpy.context.scene.use_nodes = True
node = bpy.context.scene.node_tree.nodes.new("CompositorNodeImage")
node.image = image
print("passes", image.type, sorted(each.name for each in node.outputs if each.enabled))
"""


class Blender(MountTest):
    def test_passes(self):
        self.store("a.exr", exr({**layer("RGBA", "View.Combined."), **layer("Z", "View.Depth."),
                                 **layer("XYZ", "View.Normal.")}))
        self.mount()
        self.assertTrue((VIEW / "a.exr").exists())
        self.assertRegex(self.bellevue("--background", "--factory-startup", "--python-expr", SCRIPT,
                                       program="blender").decode(),
                         "passes MULTILAYER .*'Combined', 'Depth', 'Normal'")
