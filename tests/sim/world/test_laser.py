import math

import numpy as np
import pytest
from fleets import fleet
from floors import floor_of

from line_march.scenario.world_keys import LIDARS
from line_march.sim.world.world import SimWorld


def first_scan(scenario):
    world = SimWorld(scenario, None)
    scans = (world.step(0.05 * step)[0].scan for step in range(10))
    return next(scan for scan in scans if scan)


def lidar(**keys):
    return {"lidars": [{"name": "own", "noise": 0, **keys}], "world": {"lidar": "own"}}


@pytest.mark.parametrize("yaw", [0.0, 0.7])
def test_rays_end_on_the_walls_of_a_map_however_that_is_turned(yaw):
    x, y = 1.0 * math.cos(yaw) - 0.5 * math.sin(yaw), 1.0 * math.sin(yaw) + 0.5 * math.cos(yaw)
    floor = floor_of((0, 0, 3, 2), origin=(0, 0, yaw))
    scan = first_scan(fleet([(x, y, yaw)], map=floor, **lidar(rays=8)))
    # A Burger's lidar is 0.032 m behind its axle.
    assert scan.ranges[::2] == pytest.approx([2.032, 1.5, 0.968, 0.5])
    assert scan.ranges[1] == pytest.approx(1.5 * math.sqrt(2))


@pytest.mark.parametrize(("name", "seen"), [("lds01", True), ("lds02", False), ("lds03", False)])
def test_post_is_seen_only_beyond_the_nearest_range_whatever_the_driver_states(name, seen):
    post = {"position": [-0.032 - 0.14 - 0.05, 0], "radius": 0.05}
    scan = first_scan(fleet([(0, 0, 0)], obstacles=[post], world={"lidar": name}))
    assert scan.range_min < 0.14
    assert scan.valid[LIDARS[name].rays // 2] == seen


@pytest.mark.parametrize(("chance", "degrees"), [(1, 7), (0, 0)])
def test_burger_sees_no_more_of_another_than_its_turret(chance, degrees):
    keys = {"world": {"lidar": "lds01", "mates_seen": chance}}
    scan = first_scan(fleet([(0, 0, 0), (0.5, 0, 0)], **keys))
    assert np.count_nonzero(scan.valid) == degrees, "64 mm at 0.5 m are 7.3 degrees"
