import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from line_march.robot.localization.transforms import Transforms


def flat(x, y, heading):
    return (x, y, 0.0, 0.0, 0.0, math.sin(heading / 2), math.cos(heading / 2))


@pytest.mark.parametrize(("prefix", "shared"), [("tb1/", True), ("/tb1/", True), ("", False)])
def test_pose_and_mount_are_found_under_either_convention(prefix, shared):
    tree = Transforms("tb1")
    for parent, child, numbers in [
        ("map", f"{prefix}odom", flat(1, 2, math.pi / 2)),
        (f"{prefix}odom", f"{prefix}base_footprint", flat(0.5, 0, 0.1)),
        (f"{prefix}base_footprint", f"{prefix}base_link", flat(0, 0, 0)),
        (f"{prefix}base_link", f"{prefix}base_scan", flat(-0.04, 0, math.pi / 2)),
    ]:
        assert tree.add((parent, child), numbers, 1.0, shared=shared)
    assert tree.find("base_footprint", "map").pose == pytest.approx((1, 2.5, math.pi / 2 + 0.1))
    # The driver's frame has no prefix, whatever the others have.
    mount = tree.find("base_scan", f"{prefix}base_footprint")
    assert (*mount.pose, mount.is_upside_down) == pytest.approx((-0.04, 0, math.pi / 2, False))
    assert tree.full_name("base_scan") == f"{prefix}base_scan".lstrip("/")
    assert tree.find("base_footprint", "world") is None


@pytest.mark.parametrize(
    ("child", "numbers"),
    [
        ("tb10/odom", flat(0, 0, 0)),
        ("odom", flat(0, 0, 0)),
        ("tb1/odom", flat(math.nan, 0, 0)),
        ("tb1/odom", (0.0,) * 7),
    ],
)
def test_transform_on_the_fleets_topic_that_is_not_ours_or_is_broken_is_ignored(child, numbers):
    tree = Transforms("tb1")
    assert tree.add(("map", child), numbers, 1.0, shared=True) is None
    assert tree.find(child, "map") is None


def test_frames_that_are_each_others_parents_do_not_hang_the_search():
    tree = Transforms("tb1")
    for frames in (("a", "b"), ("b", "a")):
        tree.add(frames, flat(1, 0, 0), None, shared=False)
    assert tree.find("a", "map") is None


def test_lidar_that_hangs_upside_down_is_seen_to():
    tree, turn = Transforms("tb1"), Rotation.from_euler("xyz", [np.pi, 0, 0.7]).as_quat()
    tree.add(("base", "laser"), (0.1, 0.02, 0.3, *turn), None, shared=False)
    mount = tree.find("laser", "base")
    assert (*mount.pose, mount.is_upside_down) == pytest.approx((0.1, 0.02, 0.7, True))
