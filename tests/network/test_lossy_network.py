"""Each robot on a host of its own, judged by its true motion."""

import contextlib
import os
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest
from network.hosts import FLOOR, Hosts

from line_march.analysis.measures import measure
from line_march.analysis.trajectory import Trajectory
from line_march.scenario import dump_scenario, scenario_from_dict

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

import rclpy
from line_march_ros.messages import read_pose, seconds
from line_march_ros.topics import best_effort
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor

pytestmark = [
    pytest.mark.network,
    pytest.mark.skipif(
        not (shutil.which("ip") and shutil.which("nft") and os.geteuid() == 0),
        reason="needs root, iproute2 and nftables",
    ),
]

LOSS = 20
POSES = [[1.0, 0.3, 0.5], [0.4, -0.4, 0.0], [0.0, 0.3, -1.0], [-0.6, -0.2, 2.0], [-1.0, 0.5, 0.0]]
NAMES = [f"tb{label}" for label in range(1, len(POSES) + 1)]


class Onlooker:
    """Keeps every true pose. Times are the stamps of the one process that simulates them all."""

    def __init__(self, scenario, cleanup):
        self._scenario, context = scenario, rclpy.Context()
        rclpy.init(context=context)
        cleanup.callback(rclpy.shutdown, context=context)
        node = rclpy.create_node("onlooker", context=context)
        cleanup.callback(node.destroy_node)
        self._executor = SingleThreadedExecutor(context=context)
        self._executor.add_node(node)
        self._tracks = [[] for _ in NAMES]
        for name, track in zip(NAMES, self._tracks):

            def keep(report, track=track):
                track.append((seconds(report.header.stamp), *read_pose(report.pose.pose)))

            node.create_subscription(Odometry, f"/{name}/ground_truth", keep, best_effort(100))

    @property
    def now(self):
        return min(track[-1][0] for track in self._tracks)

    @property
    def x(self):
        return np.array([track[-1][1] for track in self._tracks])

    def wait_until(self, condition, what, timeout=120):
        deadline = time.monotonic() + timeout
        while not (all(self._tracks) and condition()):
            assert time.monotonic() < deadline, f"timed out waiting until {what}"
            look_again = time.monotonic() + 0.25
            while time.monotonic() < look_again:
                self._executor.spin_once(timeout_sec=0.05)
        return self.now

    def run(self, start, end, without=()):
        times = np.arange(start, end, self._scenario.period)
        tracks = [np.array(track).T for track in self._tracks]
        x, y, heading = (
            np.column_stack([np.interp(times, track[0], track[part]) for track in tracks])
            for part in (1, 2, 3)
        )
        working = np.tile([name not in without for name in NAMES], (len(times), 1))
        none = np.empty((len(times), 0))
        leader, status = np.full(x.shape, -1, np.int32), np.zeros(x.shape, np.int8)
        motion = Trajectory(
            tuple(NAMES), times - start, x, y, heading, working, leader, status, none, none
        )
        return measure(motion, self._scenario, compiled=False)

    def in_line(self, without=()):
        return self.run(self.now - 4, self.now, without).summary.ends_in_line


@pytest.fixture
def hosts(monkeypatch):
    for name in (
        "ROS_LOCALHOST_ONLY",
        "ROS_DISCOVERY_SERVER",
        "ROS_STATIC_PEERS",
        "CYCLONEDDS_URI",
    ):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET")
    # Shared memory would carry the messages round the network under test.
    monkeypatch.setenv("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")
    with Hosts(["station", *NAMES]) as hosts, hosts.on_the_floor():
        yield hosts


@contextlib.contextmanager
def node(hosts, host, executable, namespace="", **parameters):
    words = [sys.executable, "-m", f"line_march_ros.{executable}"]
    words += ["--ros-args", "--remap", f"__ns:=/{namespace}"]
    for name, value in parameters.items():
        words += ["--param", f"{name}:={value}"]
    with subprocess.Popen([*hosts.prefix(host), *words]) as process:
        try:
            yield
        finally:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(10)
            process.kill()


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_the_fleet_is_safe_through_loss_and_a_partition_and_in_line_afterwards(
    hosts, tmp_path, coordination
):
    scenario = scenario_from_dict(
        {
            "model": "burger",
            "coordination": coordination,
            "duration": 900,
            "march": {"velocity": [0.1, 0.0], "spacing": 0.6},
            "robots": [{"name": name, "pose": pose} for name, pose in zip(NAMES, POSES)],
        }
    )
    file = tmp_path / "scenario.yaml"
    file.write_text(dump_scenario(scenario))
    hosts.impair(loss=LOSS)

    with contextlib.ExitStack() as running:

        def start(host, executable, **more):
            running.enter_context(node(hosts, host, executable, scenario=file, **more))

        fleet = Onlooker(scenario, running)
        start(FLOOR, "sim_node", hardware=True, clock=False)
        start("station", "supervisor_node", autostart=True)
        if coordination == "centralized":
            start("station", "chain_coordinator")
        for name in NAMES:
            start(name, "marcher_node", namespace=name)

        starts = np.array(POSES)[:, 0]
        began = fleet.wait_until(lambda: np.abs(fleet.x - starts).max() > 0.005, "they set off")
        formed = fleet.wait_until(fleet.in_line, "they are in line in spite of the loss")
        sent, lost = hosts.packets()
        assert sent > 1000
        assert lost / sent == pytest.approx(LOSS / 100, abs=0.04)

        # The two in front are cut off, so that the others march straight at them.
        front = np.argsort(fleet.x)[-2:]
        rest, apart = np.argsort(fleet.x)[:-2], [NAMES[robot] for robot in front]
        hosts.impair(loss=LOSS, apart=apart)
        split = fleet.now
        healed = fleet.wait_until(
            lambda: fleet.x[rest].min() > fleet.x[front].max() and fleet.in_line(without=apart),
            "the others have passed the two, and are in line",
        )
        hosts.impair(loss=LOSS)
        merged = fleet.wait_until(fleet.in_line, "all are in line again")

    cut_off = fleet.run(split, healed).summary.robots
    rolled = max(cut_off[name].path_length for name in apart)
    margin = fleet.run(began - 1, merged).summary.min_robot_margin
    print(
        f"\n{lost / sent:.1%} lost; in line after {formed - began:.1f} s; split for "
        f"{healed - split:.1f} s, in which the cut-off robots went {rolled:.3f} m; in line "
        f"{merged - healed:.1f} s after it healed; least margin {margin:.3f} m"
    )
    assert rolled < 0.15
    assert margin >= 0
