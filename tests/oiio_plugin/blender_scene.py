"""Run by Blender: opens each image given, and renders it as a glowing plane with Cycles."""

import sys

import bpy
import numpy as np

scene = bpy.context.scene
scene.render.engine = "CYCLES"
scene.render.resolution_x = scene.render.resolution_y = 48
scene.render.image_settings.file_format = "TARGA"
scene.view_settings.view_transform = "Standard"
scene.cycles.samples = 1
scene.cycles.use_denoising = False
bpy.data.objects.remove(bpy.data.objects["Cube"])
scene.camera.location, scene.camera.rotation_euler = (0, 0, 2.5), (0, 0, 0)

bpy.ops.mesh.primitive_plane_add()
material = bpy.data.materials.new("picture")
material.use_nodes = True
bpy.context.object.data.materials.append(material)
nodes = material.node_tree.nodes
texture = nodes.new("ShaderNodeTexImage")
material.node_tree.links.new(texture.outputs["Color"], nodes["Material Output"].inputs["Surface"])

for path in sys.argv[sys.argv.index("--") + 1:]:
    texture.image = bpy.data.images.load(path)
    scene.render.filepath = f"{path}.render.tga"
    bpy.ops.render.render(write_still=True)
    np.save(f"{path}.npy", np.array(texture.image.pixels[:]))
