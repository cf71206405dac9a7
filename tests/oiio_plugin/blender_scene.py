"""Run by Blender: reports what it sees in each image given, and how Cycles renders it."""

import json
import sys

import bpy
import numpy as np

scene = bpy.context.scene
scene.render.engine = "CYCLES"
scene.render.resolution_x, scene.render.resolution_y = 64, 16
scene.render.image_settings.file_format = "OPEN_EXR"
scene.cycles.samples = 1
scene.cycles.use_denoising = False
scene.cycles.filter_width = 0.01
bpy.data.objects.remove(bpy.data.objects["Cube"])
scene.camera.location, scene.camera.rotation_euler = (0, 0, 2), (0, 0, 0)
scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 4


def glowing_plane(x, uses_alpha):
    """Cycles gives another colour if the texture's alpha is in use."""
    bpy.ops.mesh.primitive_plane_add(location=(x, 0, 0))
    bpy.context.object.scale.y = 0.5
    material = bpy.data.materials.new("picture")
    material.use_nodes = True
    bpy.context.object.data.materials.append(material)
    nodes, links = material.node_tree.nodes, material.node_tree.links
    texture, light = nodes.new("ShaderNodeTexImage"), nodes.new("ShaderNodeEmission")
    texture.interpolation = "Closest"
    links.new(texture.outputs["Color"], light.inputs["Color"])
    if uses_alpha:
        links.new(texture.outputs["Alpha"], light.inputs["Strength"])
    links.new(light.outputs[0], nodes["Material Output"].inputs["Surface"])
    return texture


textures = [glowing_plane(-1, False), glowing_plane(1, True)]
for path, color_space in json.loads(sys.argv[-1]):
    image = bpy.data.images.load(path)
    if color_space:
        image.colorspace_settings.name = color_space
    for texture in textures:
        texture.image = image
    scene.render.filepath = f"{path}{color_space}.render.exr"
    bpy.ops.render.render(write_still=True)
    np.save(f"{path}{color_space}.npy", np.array(image.pixels[:]))
