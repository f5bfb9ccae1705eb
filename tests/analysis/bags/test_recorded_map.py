"""A map that was recorded beside the robots."""

import numpy as np
import pytest
from analysis.bags.recordings import (
    EPOCH,
    POSE,
    drive,
    entry,
    new,
    notes,
    pose_message,
    scenario_of_three,
    transforms,
)

ODOMETRY = drive("/odom", 0)
LOCALISED = ODOMETRY + transforms("/tf", "map", "odom", lambda _: (1, 1, 0))


def grid(topic="/map", time=0.0, wall_row=30, rows=60):
    """4 m by 3 m from the origin, with a wall right across."""
    cells = np.zeros((rows, 80), np.int8)
    cells[wall_row:] = 100
    corner = pose_message(POSE, EPOCH + time, 0, 0, 0, frame="map")
    info = new("nav_msgs/MapMetaData", corner.header.stamp, 0.05, 80, 60, corner.pose)
    return [entry(topic, time, new("nav_msgs/OccupancyGrid", corner.header, info, cells.ravel()))]


def test_the_last_map_of_a_slam_run_gives_the_wall_margin(analyze):
    costs = grid("/global_costmap/costmap", wall_row=21)
    run = analyze(LOCALISED + grid(wall_row=50) + grid(time=9) + costs)
    assert run.scenario.map.resolution == 0.05
    assert run.summary.min_wall_margin == pytest.approx(0.5 - 0.13)


def test_a_map_under_another_root_is_carried_there_with_the_robots(analyze):
    above = transforms("/tf_static", "world", "map", lambda _: (10, 20, 1), seconds=0)
    run = analyze(LOCALISED + grid() + above)
    assert run.scenario.map.origin == pytest.approx((10, 20, 1))
    assert run.summary.min_wall_margin == pytest.approx(0.37)


@pytest.mark.parametrize(
    ("messages", "cause"),
    [
        (ODOMETRY + grid(), "nothing places the robots in its frame, map"),
        (LOCALISED + grid(wall_row=0), "the map has no free cell"),
        (LOCALISED + grid(rows=59), "it cannot be decoded"),
        (LOCALISED + grid("/a/map") + grid("/b/map", wall_row=40), "these maps differ"),
    ],
    ids=["no TF", "all wall", "damaged", "own SLAM"],
)
def test_a_map_that_cannot_be_trusted_is_left_out_with_the_cause(analyze, messages, cause):
    run = analyze(messages)
    assert run.summary.min_wall_margin is None
    assert f"was not used: {cause}" in notes(run)


def test_a_scenario_takes_the_recorded_map_unless_it_moves_the_robots(analyze):
    scenario = scenario_of_three(robots=[{"pose": [5, 5]}])
    assert analyze(LOCALISED + grid(), scenario).summary.min_wall_margin == pytest.approx(0.37)
    assert analyze(LOCALISED + grid(), scenario, anchor="always").scenario.map is None


@pytest.mark.parametrize(("wall_row", "margin"), [(30, 0.34), (40, None)])
def test_robots_with_their_own_tf_and_different_maps_get_no_margin(analyze, wall_row, margin):
    messages = grid("/a/map") + grid("/b/map", wall_row=wall_row)
    for name, x in (("a", 1.6), ("b", 1)):
        messages += drive(f"/{name}/odom", 0)
        messages += transforms(f"/{name}/tf", "map", "odom", lambda _, x=x: (x, 1, 0))
    assert analyze(messages).summary.min_robot_margin == pytest.approx(margin)
