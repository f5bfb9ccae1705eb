"""Five Burgers on wheel odometry, noisy lidars and Nav2's AMCL, judged by Gazebo's own poses."""

import math

import numpy as np
import pytest
from gazebo.launching import (
    Bag,
    distance_to_box,
    figures,
    listening,
    saved,
    wait_until,
    world_with_box,
)
from line_march_ros.conversions.geometry import read_pose, seconds
from sensor_msgs.msg import LaserScan

from line_march.scenario import load_scenario, with_key

pytestmark = [pytest.mark.gazebo, pytest.mark.amcl]

SCENARIO = load_scenario("office_amcl")
BOX = (6.5, 4.5)
"""In the middle of the corridor, where the route runs."""


def on_amcl(launch, scenario="office_amcl", **more):
    return launch("gazebo", scenario=scenario, localization="amcl", record=True, speed=2.0, **more)


def arrives_safely(run):
    """Check the run against the true poses, and give them."""
    bag = Bag(run.finish(timeout=1200).out / "bag")
    truth = bag.judge(SCENARIO, "ground_truth")
    real, robots = truth.summary, run.summary["robots"]
    errors = [(each["mean_pose_error"], each["max_pose_error"]) for each in robots.values()]
    print(
        figures(real, bag),
        f"; to walls {real.min_wall_margin:.3f} m; at the goal at {real.time_to_goal} s; ",
        "pose errors, mean/greatest: " + " ".join(f"{a:.3f}/{b:.3f}" for a, b in errors),
        sep="",
    )
    assert (real.is_safe, real.arrived, real.ends_in_line) == (True, True, True)
    assert len(real.final_order) == 5
    assert run.summary["min_wall_margin"] == pytest.approx(real.min_wall_margin, abs=0.005)
    assert all(0.001 < mean < 0.05 and greatest < 0.15 for mean, greatest in errors)
    return bag, truth.trajectory


@pytest.mark.parametrize("seed", range(3))
def test_five_burgers_find_themselves_and_arrive(launch, tmp_path, seed):
    source = saved(with_key(SCENARIO, "seed", seed), tmp_path) if seed else "office_amcl"
    run = on_amcl(launch, source)
    bag, truth = arrives_safely(run)

    assert read_pose(bag.messages("/tb2/odom")[0].pose.pose) == pytest.approx((0, 0, 0), abs=0.01)
    frames = {
        (each.header.frame_id, each.child_frame_id)
        for m in bag.messages("/tf")
        for each in m.transforms
    }
    assert {("map", "tb2/odom"), ("tb2/odom", "tb2/base_footprint")} <= frames
    # The error that is reported is about that of AMCL's own poses.
    found, began = bag.messages("/tb2/amcl_pose"), bag.began
    times = np.array([seconds(each.header.stamp) for each in found]) - began
    x, y, _ = np.array([read_pose(each.pose.pose) for each in found]).T
    off = np.hypot(
        x - np.interp(times, truth.time, truth.x[:, 1]),
        y - np.interp(times, truth.time, truth.y[:, 1]),
    )
    assert run.summary["robots"]["tb2"]["mean_pose_error"] == pytest.approx(
        off[times > 0].mean(), abs=0.01
    )


def test_robot_that_starts_off_its_mark_finds_itself_before_it_moves(launch):
    run = on_amcl(launch, start_error=0.3)
    with listening(LaserScan, "/tb2/scan") as so_far:
        wait_until(lambda: len(so_far()) > 1, "scans come", timeout=120)
        first, second = (np.array(scan.ranges) for scan in so_far()[:2])
    # tb5's lidar is about 0.8 m from tb2's, at 225 degrees, and no wall is that near.
    assert first[215:235].min() == pytest.approx(0.8, abs=0.06)
    hits = np.isfinite(first) & np.isfinite(second)
    assert 0.005 < np.median(np.abs(first[hits] - second[hits])) < 0.03
    _, truth = arrives_safely(run)
    start = truth.x[0, 0], truth.y[0, 0]
    assert math.dist(start, SCENARIO.robots[0].pose[:2]) == pytest.approx(0.3, abs=0.01)


def test_fleet_passes_a_box_that_is_not_on_the_map(launch, backend, tmp_path):
    _, truth = arrives_safely(on_amcl(launch, world=world_with_box(backend, tmp_path, *BOX)))
    margin = distance_to_box(truth, *BOX).min() - SCENARIO.safety_radius
    print(f"margin to the box {margin:.3f} m")
    assert 0 <= margin < 0.3
