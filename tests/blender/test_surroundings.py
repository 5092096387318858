"""Avoid and Stay Inside."""

import bpy
import numpy as np
import pytest
from scenery import positions
from trees import height, key, pole

pytestmark = pytest.mark.only("debian", "new")


def cube(**placement):
    bpy.ops.mesh.primitive_cube_add(**placement)
    return bpy.context.object


def test_tree_stops_at_what_it_avoids_wherever_both_are():
    roof = cube(size=2, location=(5, 0, 8.25))
    tree = pole(iterations=30, size=0.5, location=(5, 0, 1))
    tree.linden.avoid = roof
    assert 6 <= height(tree) <= 6.25
    roof.location.z -= 2
    bpy.context.view_layer.update()
    assert 4 <= height(tree) <= 4.25
    tree.location.x = 0
    bpy.context.view_layer.update()
    assert height(tree) == 15


@pytest.mark.parametrize("ground", ["plane", "cube"])
@pytest.mark.parametrize("preset", ["shrub", "palm", "bonsai", "grass"])
def test_ground_that_covers_the_root_does_not_smother_the_plant(preset, ground):
    bpy.ops.mesh.linden_add(preset=preset)
    tree = bpy.context.object
    free = height(tree)
    add = getattr(bpy.ops.mesh, f"primitive_{ground}_add")
    add(size=40, location=(0, 0, 0.1 if ground == "plane" else -19.9))
    tree.linden.avoid = bpy.context.object
    assert height(tree) == pytest.approx(free, rel=0.15)


def test_collection_and_mirrored_object_with_modifiers():
    box = cube(size=5)
    box.scale.x = -1
    box.modifiers.new("Grow", "DISPLACE").strength = 2 * 2 * 3**0.5
    tree = pole(iterations=10)
    tree.linden.stay_inside_collection = bpy.data.collections.new("Boxes")
    assert height(tree) == 10
    tree.linden.stay_inside_collection.objects.link(box)
    bpy.context.scene.collection.children.link(tree.linden.stay_inside_collection)
    bpy.context.view_layer.update()
    assert 4 <= height(tree) <= 4.51


def test_animated_and_deleted_obstacles():
    roof = cube(size=2)
    roof.location.z = 3.5
    roof.keyframe_insert("location", frame=1)
    roof.location.z = 6.5
    roof.keyframe_insert("location", frame=2)
    tree = pole(iterations=10)
    tree.linden.avoid = roof
    for frame, underside in ((1, 2.5), (2, 5.5)):
        bpy.context.scene.frame_set(frame)
        assert underside - 0.5 <= height(tree) <= underside
    bpy.data.objects.remove(roof)
    bpy.context.view_layer.update()
    assert height(tree) == 10


def test_obstacle_that_is_hidden_still_counts():
    roof = cube(size=2, location=(0, 0, 4.5))
    roof.hide_viewport = roof.hide_render = True
    tree = pole(iterations=10)
    tree.linden.avoid = roof
    key(tree, "linden.iterations", (1, 1), (5, 10))
    bpy.context.scene.frame_set(5)
    assert 3 <= height(tree) <= 3.5


@pytest.mark.only("new")
@pytest.mark.parametrize("preset", ["oak", "ternary-tree"])
def test_presets_stay_inside_a_box(preset):
    bpy.ops.mesh.linden_add(preset=preset, output="SKELETON")
    tree = bpy.context.object
    half = tree.dimensions.x / 5
    box = cube(size=2, scale=(half, half, 1000))
    tree.linden.stay_inside = box
    points = positions(tree.data)
    assert len(points) > 20
    assert np.abs(points[:, :2]).max() <= half * 1.02


def test_a_deleted_object_no_longer_counts():
    roof = cube(size=2, location=(0, 0, 5.5))
    tree = pole(iterations=10)
    tree.linden.avoid = roof
    assert height(tree) < 5
    tree.select_set(False)
    roof.select_set(True)
    bpy.ops.object.delete()
    bpy.context.view_layer.update()
    assert height(tree) == 10
