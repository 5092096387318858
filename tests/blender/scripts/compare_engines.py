"""Renders bark and leaves in EEVEE and in Cycles, and fails if their colours differ."""

import os
import sys
import tempfile
from pathlib import Path

import addon_utils
import bpy
import numpy as np

addon_utils.enable("linden", default_set=True)
sys.path.append(str(Path(__file__).parents[1]))

from linden import compat  # noqa: E402
from linden.look.nodes import Graph  # noqa: E402
from scenery import covered, grow, leaf_cloud, photograph, set_season  # noqa: E402

EEVEE = "BLENDER_EEVEE_NEXT" if (4, 2) <= bpy.app.version < (5, 0) else "BLENDER_EEVEE"
GRAMMAR = """
scale: 1
width: 0.6
bark: furrowed color(0.3, 0.2, 0.1) accent(0.1, 0.06, 0.03)
organ L = card color(0.05, 0.3, 0.02) accent(0.6, 0.05, 0.02)
axiom: F(0.4) f(0.1) L(0.5)
"""

bpy.data.batch_remove(list(bpy.data.objects))
bpy.context.scene.world = None
tree = grow(GRAMMAR)
for season, is_backlit in ((1, False), (2.15, False), (1, True)):
    set_season(tree, season)
    cycles, eevee = (
        photograph(tempfile.gettempdir(), is_backlit=is_backlit, engine=engine)
        for engine in ("CYCLES", EEVEE)
    )
    for rows in (slice(2, 16), slice(28, 46)):
        expected, found = covered(cycles[rows]).mean(0), covered(eevee[rows]).mean(0)
        if not np.allclose(found, expected, atol=0.02, rtol=0.2):
            print(f"Season {season}, rows {rows}: EEVEE has {found} and Cycles {expected}")
            os._exit(1)

# Under an overcast sky, a crown's leaves shade each other.
bpy.data.objects.remove(tree)
leaf_cloud(0.15)
bpy.context.scene.world = bpy.data.worlds.new("Overcast")
sky = Graph(compat.empty_node_tree(bpy.context.scene.world))
sky.add("ShaderNodeOutputWorld", sky.node("ShaderNodeBackground", (1, 1, 1)))
expected, found = (
    covered(photograph(tempfile.gettempdir(), (0, 1.5), 2, sunlight=0, engine=engine))[:, 1].mean()
    for engine in ("CYCLES", EEVEE)
)
print(f"A crown's green is {found} in EEVEE and {expected} in Cycles")
os._exit(0 if 0.7 < found / expected < 1.3 else 1)
