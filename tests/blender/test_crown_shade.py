"""The shade that darkens a crown's inside in EEVEE, against rays cast through the same leaves."""

import bpy
import numpy as np
import pytest
from linden import look
from mathutils.bvhtree import BVHTree
from scenery import evaluated, grow, leaf_cloud, positions, set_inputs

DAYLIGHT = {(0, 0, 1): 0.34, (0, 0, -1): 0.1} | dict.fromkeys(
    [(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)], 0.14
)


def shades(tree):
    return np.array([item.value for item in tree.data.attributes["organ_shade"].data])


def shades_by_rays(tree):
    set_inputs(look.foliage(tree), Realize=True)
    mesh = evaluated(tree)
    leaves = BVHTree.FromPolygons(positions(mesh).tolist(), [p.vertices[:] for p in mesh.polygons])
    return np.array(
        [
            sum(
                share
                for way, share in DAYLIGHT.items()
                if leaves.ray_cast(place + np.array(way) * 0.001, way)[0] is not None
            )
            for place in positions(tree.data)
        ]
    )


@pytest.mark.parametrize("size", [0.04, 0.1])
def test_shade_is_what_rays_find_at_the_heart_the_top_and_the_foot(size):
    tree = leaf_cloud(size)
    found, expected = shades(tree), shades_by_rays(tree)
    x, y, z = positions(tree.data).T
    for part in ((abs(x) < 1) & (abs(y) < 0.5) & (abs(z - 1.5) < 0.7), z > 2.7, z < 0.3):
        assert found[part].mean() == pytest.approx(expected[part].mean(), abs=0.05)


def test_shade_does_not_depend_on_scale():
    assert np.allclose(shades(leaf_cloud()), shades(leaf_cloud(scale=64)), atol=0.01)


@pytest.mark.parametrize("axiom", ["L(1)", "L(1e-20) f(1e9) L(1e-20)", "f(1e9) L(1e9)"])
def test_a_lone_leaf_stands_in_the_open(axiom):
    tree = grow(f"organ L = card leaf\naxiom: {axiom}\n")
    assert (shades(tree) < 0.05).all()


def test_only_foliage_is_shaded():
    assert "organ_shade" not in leaf_cloud(style="plain").data.attributes


def test_shade_changes_gently_as_a_tree_grows():
    bpy.ops.mesh.linden_add(iterations=12.5)
    tree = bpy.context.object
    before = shades(tree)
    tree.linden.iterations = 12.6
    assert 0 < np.abs(shades(tree) - before).mean() < 0.02
