"""robot.launch.py with poses from AMCL and from TF, against sim_node's model of the real base."""

import math
import signal

import numpy as np
import pytest
from floors import floor_of
from gazebo.launching import listening, saved, three_burgers, wait_for_motion, wait_until
from geometry_msgs.msg import PoseWithCovarianceStamped
from line_march_ros.conversions.geometry import read_pose
from nav_msgs.msg import Odometry
from rclpy.time import Time
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage
from tf2_ros import Buffer

from line_march.scenario import with_key

GOAL = (2.5, 1.0)
ROOM = three_burgers(
    map=floor_of((0.1, 0.1, 3.1, 1.9), (0.1, 1.9, 1.5, 2.6)),
    duration=3600,
    period=0.1,
    march={"speed": 0.1, "spacing": 0.6, "route": [GOAL]},
    robots=[{"name": "tb1", "pose": [1.3, 1, 0]}, {"name": "tb2", "pose": [0.7, 1, 0]}],
)
in_both_conventions = pytest.mark.parametrize("convention", ["prefixed", "namespaced"])


def run_node(ros2, executable, **settings):
    words = [word for key, value in settings.items() for word in ("--param", f"{key}:={value}")]
    return ros2("run", "line_march_ros", executable, "--ros-args", *words)


def start_fleet(ros2, launch, folder, base, **arguments):
    """The robots truly stand 0.15 m from their marks, and their lidars are turned."""
    file = saved(ROOM, folder).rename(folder / "fleet.yaml")
    truth = with_key(
        with_key(ROOM, "robots[1].pose", [1.3, 0.85, 0]), "robots[2].pose", [0.7, 0.85, 0]
    )
    lidar = {"lidar": "true", "lidar_turn": math.pi / 2}
    true_file = saved(truth, folder).rename(folder / "truth.yaml")
    run_node(ros2, "sim_node", scenario=true_file, hardware="true", clock="false", **lidar, **base)
    robots = [launch("robot", scenario=file, robot=n, timeout=1, **arguments) for n in ROOM.names]
    station = launch("base_station", scenario=file, timeout=1)
    wait_until(lambda: "all ready" in station.output, "the pre-flight check passes", timeout=120)
    return file, robots, station


def start(ros2):
    answer = ros2("service", "call", "/line_march/start", "std_srvs/srv/Trigger").finish()
    assert "success=True" in answer.output


def wait_for_arrival(within):
    for name, due in zip(ROOM.names, (0.0, 0.6)):
        with listening(Odometry, f"/{name}/ground_truth") as so_far:

            def is_parked(due=due, so_far=so_far):
                return any(
                    abs(math.dist(read_pose(last.pose.pose)[:2], GOAL) - due) < within
                    and not last.twist.twist.linear.x
                    for last in so_far()[-1:]
                )

            wait_until(is_parked, f"{name} is parked", timeout=120)


def end(*launches):
    for each in launches:
        each.process.send_signal(signal.SIGINT)
    for each in launches:
        each.finish()


@pytest.mark.amcl
@in_both_conventions
def test_robots_find_themselves_by_amcl_and_one_does_so_again_after_its_amcl_is_killed(
    ros2, launch, tmp_path, convention
):
    arguments = {"localization": "amcl", "tf_convention": convention}
    _, robots, station = start_fleet(ros2, launch, tmp_path, {"tf": convention}, **arguments)
    start(ros2)
    wait_for_motion("tb1", 0.5, topic="ground_truth")
    (first,) = robots[0].processes("lib/nav2_amcl/amcl")
    first.kill()
    wait_for_arrival(within=0.08)
    with listening(PoseWithCovarianceStamped, "/tb1/amcl_pose") as so_far:

        def has_spoken():
            ros2("service", "call", "/tb1/request_nomotion_update", "std_srvs/srv/Empty").finish()
            return so_far()

        wait_until(has_spoken, "the new AMCL gives a pose")
        assert math.dist(read_pose(so_far()[-1].pose.pose)[:2], GOAL) < 0.08
    end(station, *robots)


@in_both_conventions
def test_poses_and_mounts_come_from_tf_and_rviz_gets_one_tree(ros2, launch, tmp_path, convention):
    base = {"tf": convention, "amcl": "true", "clock_skew": 300}
    file, robots, station = start_fleet(
        ros2, launch, tmp_path, base, localization="tf", scan_topic="scan"
    )
    run_node(ros2, "markers_node", scenario=file)

    tree = Buffer()
    with (
        listening(TFMessage, "/tf") as transforms,
        listening(LaserScan, "/line_march/scans") as scans,
    ):

        def both_scans_are_placed():
            for each in transforms():
                for transform in each.transforms:
                    if transform.child_frame_id.startswith("line_march/"):
                        tree.set_transform(transform, "test")
            transforms().clear()
            frames = [f"line_march/{name}/lidar" for name in ROOM.names]
            heard = [scan.header.frame_id for scan in scans()]
            return all(
                heard.count(f) > 5 and tree.can_transform("world", f, Time()) for f in frames
            )

        wait_until(both_scans_are_placed, "both lidars are in the tree")
    lidar = tree.lookup_transform("world", "line_march/tb2/lidar", Time()).transform
    assert (lidar.translation.x, lidar.translation.y) == pytest.approx((0.668, 0.85), abs=0.01)
    assert 2 * np.arcsin(lidar.rotation.z) == pytest.approx(math.pi / 2, abs=0.02)

    with listening(PoseWithCovarianceStamped, "/tb2/initialpose") as so_far:
        click = "{header: {frame_id: world}, pose: {pose: {position: {x: 0.6, y: 1.1}}}}"
        kind = "geometry_msgs/msg/PoseWithCovarianceStamped"
        ros2("topic", "pub", "/line_march/initialpose", kind, click)
        wait_until(so_far, "the nearest robot gets the initial pose")
        assert so_far()[0].header.frame_id == "map"

    start(ros2)
    wait_for_arrival(within=0.04)
    end(station, *robots)


@pytest.mark.amcl
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"scenario": "turtlebot3"}, "needs a scenario with a map"),
        ({"scenario": "office", "amcl_params": "gone.yaml"}, "gone.yaml is wrong"),
    ],
)
def test_amcl_without_what_it_needs_is_refused_before_anything_starts(launch, arguments, message):
    output = launch("robot", robot="tb1", localization="amcl", **arguments).finish(status=1).output
    assert message in output
    assert "process started" not in output
