"""Saves one of each thing that an artist can store, for later releases to open.

Run it in the oldest Blender: launch.py debian save_sample_scene.py FILE.blend
"""

import sys
from pathlib import Path

import addon_utils
import bpy

addon_utils.enable("linden", default_set=True)
sys.path.append(str(Path(__file__).parents[1]))

from scenery import SAPLING, grow, set_season  # noqa: E402
from trees import animate  # noqa: E402

SMOOTH_SAPLING = "smooth: 1" + SAPLING


def named(name):
    bpy.context.object.name = name
    return bpy.context.object


bpy.ops.wm.read_homefile(use_empty=True)

bpy.ops.mesh.linden_add(preset="oak", iterations=5, seed=3)
named("Still").linden.parameters["spread"].value = 0.8
set_season(bpy.context.object, 2)

bpy.ops.mesh.primitive_cube_add(size=4, location=(10, 0, 4.75))
roof = named("Roof")
grow(SMOOTH_SAPLING, location=(10, 0, 0))
named("Roofed").linden.avoid = roof

grow(SMOOTH_SAPLING)
named("Live")
animate(frames=(0, 8), iterations=(0, 4))

grow(SMOOTH_SAPLING)
named("Baked")
animate(frames=(0, 8), iterations=(0, 4))
bpy.ops.object.linden_bake()
bpy.ops.object.linden_wind()

tree = grow(SMOOTH_SAPLING)
bpy.ops.mesh.primitive_plane_add(size=100)
tree.select_set(True)
bpy.ops.object.linden_forest(variants=2, density=50, spacing=0)
named("Woods")
bpy.data.objects.remove(tree)

bpy.context.scene.frame_set(6)
bpy.ops.wm.save_as_mainfile(filepath=sys.argv[-1], compress=True)
