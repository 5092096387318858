"""Smooth wood as Blender's own mesh tools see it."""

import bmesh
import bpy
import numpy as np
import pytest
from scenery import SAPLING, evaluated, grow, positions
from trees import FORK


def wood_of(tree):
    wood = bmesh.new()
    wood.from_mesh(evaluated(tree))
    bmesh.ops.delete(wood, geom=[vertex for vertex in wood.verts if not vertex.link_edges])
    return wood


@pytest.mark.parametrize("detail", [0.3, 0.5, 1])
@pytest.mark.parametrize("grammar", [SAPLING, FORK], ids=["sapling", "fork"])
def test_smooth_wood_is_one_closed_solid(grammar, detail):
    tree = grow("smooth: 1" + grammar, detail=detail)
    assert not tree.data.validate()
    wood = wood_of(tree)
    assert all(edge.is_contiguous for edge in wood.edges)
    assert all(vertex.is_manifold for vertex in wood.verts)
    # Euler's formula gives 2 for each separate piece.
    assert len(wood.verts) - len(wood.edges) + len(wood.faces) == 2
    assert wood.calc_volume(signed=True) > 0


def test_wind_does_not_tear_a_fork():
    tree = grow("smooth: 1" + SAPLING)
    bpy.ops.object.linden_wind()
    bpy.context.scene.frame_set(17)
    ends = np.array([edge.vertices for edge in tree.data.edges])
    still, blown = positions(tree.data), positions(evaluated(tree))
    assert np.abs(blown - still[: len(blown)]).max() > 0.01
    lengths = [np.linalg.norm(p[ends[:, 0]] - p[ends[:, 1]], axis=1) for p in (still, blown)]
    assert lengths[1] == pytest.approx(lengths[0], rel=0.25, abs=2e-3)
