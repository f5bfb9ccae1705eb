"""Run the real `ros2 launch`, and read what it recorded."""

import contextlib
import json
import math
import os
import signal
import socket
import subprocess
import time
import uuid
from pathlib import Path

import numpy as np
import pytest
import yaml

pytest.importorskip("launch_ros", reason="needs a sourced ROS 2 with `ros2 launch`")
pytest.importorskip("line_march_msgs", reason="needs the workspace, built and sourced")

import psutil
import rclpy
import rosbag2_py
from line_march_ros.conversions.geometry import read_pose, seconds
from line_march_ros.runtime.gazebo_names import body_namespace
from line_march_ros.runtime.topics import best_effort
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.serialization import deserialize_message
from rclpy.signals import SignalHandlerOptions
from rosidl_runtime_py.utilities import get_message

from line_march.analysis.leg_message import read_leg
from line_march.analysis.measures.meter import measure
from line_march.analysis.measures.trajectory import Trajectory
from line_march.scenario import dump_scenario, scenario_from_dict


def three_burgers(**changes):
    """A fleet that is in line within 15 s."""
    poses = [[0.0, 0.0, 0.0], [-0.5, 0.4, 1.0], [-1.0, -0.3, -0.5]]
    return scenario_from_dict(
        {
            "model": "burger",
            "duration": 20,
            "march": {"velocity": [0.1, 0.0], "spacing": 0.6},
            "robots": [{"name": f"tb{n}", "pose": pose} for n, pose in enumerate(poses, 1)],
            **changes,
        }
    )


def saved(scenario, folder):
    path = folder / "the fleet's scenario.yaml"
    path.write_text(dump_scenario(scenario))
    return path


def world_with_box(backend, folder, x, y):
    """Write the bare floor with a box of 0.3 m on it."""
    shape = "<geometry><box><size>0.3 0.3 0.3</size></box></geometry>"
    box = f"""<model name="box"><static>true</static><pose>{x} {y} 0.15 0 0 0</pose>
      <link name="box">
        <collision name="solid">{shape}</collision><visual name="seen">{shape}</visual>
      </link></model>"""
    floor, world = Path(__file__).parents[2] / "worlds" / backend.floor, folder / "box.world"
    world.write_text(floor.read_text().replace("</world>", f"{box}</world>"))
    return world


def distance_to_box(trajectory, x, y):
    sides = [np.abs(trajectory.x - x) - 0.15, np.abs(trajectory.y - y) - 0.15]
    return np.hypot(*np.maximum(0, sides))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, timeout=60):
    deadline = time.monotonic() + timeout
    while not condition():
        assert time.monotonic() < deadline, f"timed out waiting until {what}"
        time.sleep(0.05)


def as_in_a_terminal():
    os.setpgrp()
    # A shell's background job ignores Ctrl-C, and `ros2 launch` would inherit that.
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class Ros2:
    """A `ros2` command with a log folder of its own, by which all that it starts can be found."""

    def __init__(self, words, folder, name, terminal=False):
        # `ros2 launch` treats SIGINT differently if its input is a terminal.
        self._terminal = os.openpty() if terminal else ()
        self.folder, self._log = folder, folder / f"{name}.log"
        self._mark = str(folder / name)
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                ["ros2", *words],
                cwd=folder,
                stdin=self._terminal[1] if terminal else subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                preexec_fn=as_in_a_terminal,
                env={**os.environ, "PYTHONUNBUFFERED": "1", "ROS_LOG_DIR": self._mark},
            )

    @property
    def output(self):
        return self._log.read_text()

    @property
    def out(self):
        (folder,) = (self.folder / "runs").iterdir()
        return folder

    @property
    def summary(self):
        return json.loads((self.out / "summary.json").read_text())

    def processes(self, containing=""):
        return [
            each
            for each in psutil.process_iter(["cmdline", "environ"])
            # A zombie has no command line.
            if each.info["cmdline"]
            and containing in " ".join(each.info["cmdline"])
            and (each.info["environ"] or {}).get("ROS_LOG_DIR") == self._mark
        ]

    def finish(self, status=0, timeout=300):
        """Wait for the end, which must have this status and leave nothing running."""
        assert self.process.wait(timeout) == status, self.output
        assert not self.processes()
        assert "Traceback" not in self.output
        assert "no report.html" not in self.output
        return self

    def close(self):
        if self.process.poll() is None:
            # The whole group, as `ros2 run` does not pass the signal on to its node.
            os.killpg(self.process.pid, signal.SIGINT)
            psutil.wait_procs([psutil.Process(self.process.pid)], timeout=20)
        for each in self.processes():
            each.kill()
        self.process.wait()
        for descriptor in self._terminal:
            os.close(descriptor)


class Bag:
    """A recording, read with rosbag2 and none of the product's analysis."""

    def __init__(self, folder):
        about = yaml.safe_load(Path(folder, "metadata.yaml").read_text())
        storage = about["rosbag2_bagfile_information"]["storage_identifier"]
        reader = rosbag2_py.SequentialReader()
        reader.open(
            rosbag2_py.StorageOptions(uri=str(folder), storage_id=storage),
            rosbag2_py.ConverterOptions("cdr", "cdr"),
        )
        self._types = {topic.name: topic.type for topic in reader.get_all_topics_and_types()}
        self._records = {name: [] for name in self._types}
        while reader.has_next():
            topic, data, received = reader.read_next()
            self._records[topic].append((received / 1e9, data))

    def messages(self, topic):
        kind = get_message(self._types[topic])
        return [deserialize_message(data, kind) for _, data in self._records[topic]]

    @property
    def began(self):
        """The simulated time at which the scenario began."""
        frame = self.messages("/line_march/frames")[0]
        return seconds(frame.header.stamp) - frame.time

    def real_time_factor(self):
        """Simulated seconds per second of the wall clock, while the scenario ran."""
        simulated = np.array([seconds(tick.clock) for tick in self.messages("/clock")])
        wall = np.array([received for received, _ in self._records["/clock"]])
        running = simulated >= self.began
        return np.ptp(simulated[running]) / np.ptp(wall[running])

    def poses(self, namespaces, times, topic="odom"):
        """x, y and heading by time and body. In Gazebo, `odom` is a model's pose in the world."""
        poses, began = np.empty((3, len(times), len(namespaces))), self.began
        for column, namespace in enumerate(namespaces):
            reports = self.messages(f"{namespace}/{topic}")
            stamps = np.array([seconds(each.header.stamp) for each in reports]) - began
            assert stamps[-1] > times[-1] - 0.2, f"{namespace} is not recorded to the end"
            values = np.array([read_pose(each.pose.pose) for each in reports]).T
            values[2] = np.unwrap(values[2])
            poses[:, :, column] = [np.interp(times, stamps, row) for row in values]
        return poses

    def judge(self, scenario, truth="odom"):
        """Measure the simulator's own poses, with the timetable's word on who works."""
        times = np.arange(scenario.steps + 1) * scenario.period
        x, y, heading = self.poses([f"/{name}" for name in scenario.names], times, truth)
        bodies = self.poses([body_namespace(each.name) for each in scenario.obstacles], times)
        trajectory = Trajectory(
            names=scenario.names,
            time=times,
            x=x,
            y=y,
            heading=heading,
            working=np.array([scenario.working_at(each) for each in times]),
            leader=np.full(x.shape, -1, dtype=np.int32),
            status=np.zeros(x.shape, dtype=np.int8),
            obstacle_x=bodies[0],
            obstacle_y=bodies[1],
            legs=tuple(map(read_leg, self.messages("/line_march/legs"))),
        )
        return measure(trajectory, scenario, compiled=False)


def in_line_at(summary, time):
    return any(start <= time <= end + 1e-6 for start, end in summary.in_line)


def figures(summary, bag):
    """One line for the reader of `make test-gazebo`."""
    spans = ", ".join(f"{start:.1f}-{end:.1f}" for start, end in summary.in_line)
    margins = (summary.min_robot_margin, summary.min_obstacle_margin)
    return (
        f"\nin line {spans} s; least margins "
        + ", ".join("-" if margin is None else f"{margin:.3f}" for margin in margins)
        + f" m; real-time factor {bag.real_time_factor():.2f}"
    )


@contextlib.contextmanager
def listening(kind, topic):
    """Give a function that returns the messages heard so far."""
    context, heard = rclpy.Context(), []
    rclpy.init(context=context, signal_handler_options=SignalHandlerOptions.NO)
    node = rclpy.create_node(f"listener_{uuid.uuid4().hex}", context=context)
    node.create_subscription(kind, topic, heard.append, best_effort(10))
    executor = SingleThreadedExecutor(context=context)

    def so_far():
        for _ in range(10):
            rclpy.spin_once(node, executor=executor, timeout_sec=0)
        return heard

    try:
        yield so_far
    finally:
        executor.shutdown()
        node.destroy_node()
        rclpy.shutdown(context=context)


def wait_for_motion(robot, metres, topic="odom"):
    with listening(Odometry, f"/{robot}/{topic}") as so_far:

        def has_moved():
            places = [read_pose(each.pose.pose)[:2] for each in so_far()]
            return places and math.dist(places[0], places[-1]) > metres

        wait_until(has_moved, f"{robot} has moved {metres} m", timeout=120)
