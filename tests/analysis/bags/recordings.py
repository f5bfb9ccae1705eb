"""Bags as other people's recorders make them, written through rosbags."""

import math
import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

from line_march.analysis.bags import analyze_bag
from line_march.scenario import scenario_from_dict

ODOMETRY = "nav_msgs/msg/Odometry"
TRANSFORM = "geometry_msgs/msg/TransformStamped"
POSE = "geometry_msgs/msg/PoseStamped"
EPOCH = 1_700_000_000.0
STORE = get_typestore(Stores.ROS2_JAZZY)


def sample_bag(name):
    """Find a bag that others recorded; these are not part of the repository."""
    default = Path(__file__).resolve().parents[4] / "shared" / "bags"
    path = Path(os.environ.get("LINE_MARCH_SAMPLE_BAGS", default), name)
    if not path.is_dir():
        pytest.skip(f"no sample bag at {path}; set LINE_MARCH_SAMPLE_BAGS to their folder")
    return path


def new(kind, *fields):
    return STORE.types[kind.replace("/", "/msg/")](*fields)


def pose_message(kind, stamp, x, y, heading, frame="odom", child="base_footprint"):
    time = new("builtin_interfaces/Time", *divmod(round(stamp * 1e9), 10**9))
    header = new("std_msgs/Header", time, frame)
    turn = new("geometry_msgs/Quaternion", 0, 0, math.sin(heading / 2), math.cos(heading / 2))
    pose = new("geometry_msgs/Pose", new("geometry_msgs/Point", x, y, 0), turn)
    uncertain = new("geometry_msgs/PoseWithCovariance", pose, np.zeros(36))
    if kind == ODOMETRY:
        still = new("geometry_msgs/Vector3", 0, 0, 0)
        twist = new("geometry_msgs/Twist", still, still)
        twist = new("geometry_msgs/TwistWithCovariance", twist, np.zeros(36))
        return STORE.types[kind](header, child, uncertain, twist)
    if kind.endswith("TransformStamped"):
        shift = new("geometry_msgs/Transform", new("geometry_msgs/Vector3", x, y, 0), turn)
        return STORE.types[kind](header, child, shift)
    if kind.endswith("Stamped"):
        return STORE.types[kind](header, uncertain if "Covariance" in kind else pose)
    return pose


def drive(
    topic, x, y=0.0, *, rate=10, seconds=10, stamp=None, kind=ODOMETRY, heading=0.0, **frames
):
    """List topic, type, receive time and data of a robot that drives straight at 0.1 m/s.

    `stamp` turns the seconds since the start into the header stamp.
    """
    messages = []
    for time in np.arange(round(rate * seconds) + 1) / rate:
        place = x + 0.1 * time * math.cos(heading), y + 0.1 * time * math.sin(heading)
        message = pose_message(
            kind, stamp(time) if stamp else EPOCH + time, *place, heading, **frames
        )
        data = bytes(STORE.serialize_cdr(message, kind))
        messages.append((topic, kind, EPOCH + time + 0.005, data))
    return messages


def entry(topic, time, message):
    kind = message.__msgtype__
    return topic, kind, EPOCH + time + 0.005, bytes(STORE.serialize_cdr(message, kind))


def travel(topic, pose_at, *, rate=10, seconds=10, kind=ODOMETRY, **frames):
    """Like `drive`, for a function from the time to x, y and heading."""
    return [
        entry(topic, time, pose_message(kind, EPOCH + time, *pose_at(time), **frames))
        for time in np.arange(round(rate * seconds) + 1) / rate
    ]


def transforms(topic, parent, child, pose_at, *, rate=10, seconds=10, ahead=0.0):
    """Send one link of TF, stamped `ahead` of its time."""
    entries = []
    for time in np.arange(round(rate * seconds) + 1) / rate:
        link = pose_message(TRANSFORM, EPOCH + time + ahead, *pose_at(time), parent, child)
        entries.append(entry(topic, time, new("tf2_msgs/TFMessage", [link])))
    return entries


def captured_with_y_up(topic, x, z, speed):
    """A body 0.15 m above the floor, turned about y by 0.5 rad."""
    entries = []
    for time in np.arange(101) / 10:
        message = pose_message(POSE, EPOCH + time, x + speed * time, 0.15, 0, frame="world")
        message.pose.position.z = z
        turn = (0, math.sin(0.25), 0, math.cos(0.25))
        message.pose.orientation = new("geometry_msgs/Quaternion", *turn)
        entries.append(entry(topic, time, message))
    return entries


def with_noisy_copy(topic, noise, speed):
    """40 s of odometry at 30 Hz, and the same with white noise on a second topic."""
    random = np.random.default_rng(0)

    def messages(name, deviation):
        def pose_at(time):
            return *random.normal((1 + speed * time, 1), deviation), 0

        return travel(name, pose_at, rate=30, seconds=40)

    return messages(topic, 0) + messages(f"{topic}_noisy", noise)


def analyze_messages(folder, messages, scenario=None, **options):
    bag = write_bag(folder / str(len(list(folder.iterdir()))), messages)
    return analyze_bag(bag, scenario, **options)


@cache
def line_of_three(seconds=10):
    return tuple(
        message
        for index in range(3)
        for message in drive(f"/tb{index + 1}/odom", 5 - 0.6 * index, seconds=seconds)
    )


def scenario_of_three(**changes):
    robots = [{"name": f"tb{index + 1}", "pose": [5 - 0.6 * index, 0, 0]} for index in range(3)]
    march = {"velocity": [0.1, 0], "spacing": 0.6}
    return scenario_from_dict({"duration": 10, "march": march, "robots": robots, **changes})


def write_bag(path, messages, storage="sqlite3", compression="none", version=9):
    writer = Writer(path, version=version, storage_plugin=StoragePlugin[storage.upper()])
    writer.set_compression(CompressionMode[compression.upper()], CompressionFormat.ZSTD)
    with writer:
        topics = {}
        for topic, kind, received, data in sorted(messages, key=lambda message: message[2]):
            if (topic, kind) not in topics:
                known = kind if kind in STORE.types else "std_msgs/msg/Empty"
                topics[topic, kind] = writer.add_connection(
                    topic,
                    kind,
                    msgdef=STORE.generate_msgdef(known, ros_version=2)[0],
                    rihs01=STORE.hash_rihs01(known),
                )
            writer.write(topics[topic, kind], round(received * 1e9), data)
    return path


def storage_file(bag):
    (path,) = (path for path in bag.iterdir() if path.name != "metadata.yaml")
    return path


def cut(path, share):
    os.truncate(path, int(path.stat().st_size * share))


def snapshot(folder):
    return {
        path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes())
        for path in [folder, *folder.rglob("*")]
    }


def samples(run):
    return [robot.samples for robot in run.summary.robots.values()]


def notes(run):
    return "\n".join(run.notes)
