"""Write a simulated run as the bag that a recorder would have made of it."""

from __future__ import annotations

import os
import shutil
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import mkdtemp
from types import TracebackType
from typing import Any, Final

import numpy as np
from rosbags import interfaces
from rosbags.rosbag2 import Writer

from line_march.analysis.bags import messages
from line_march.analysis.bags.bag_error import BagError
from line_march.analysis.bags.reading.locating import fits_uri
from line_march.analysis.bags.reading.poses import ODOMETRY
from line_march.analysis.leg_message import leg_fields
from line_march.analysis.measures.align import Floats
from line_march.analysis.measures.trajectory import Trajectory
from line_march.scenario import Scenario, dump_scenario
from line_march.scenario.people_keys import PERSON_RADIUS

# The scenario begins at one second, because to ROS a stamp of zero means that none was set.
_START_NANOSECONDS = 10**9
# The latest whose metadata Humble reads.
_ROSBAG2_VERSION: Final = 8
_UNLIMITED = interfaces.QosTime(0, 0)
_LATCHED = interfaces.Qos(
    history=interfaces.QosHistory.KEEP_LAST,
    depth=1,
    reliability=interfaces.QosReliability.RELIABLE,
    durability=interfaces.QosDurability.TRANSIENT_LOCAL,
    deadline=_UNLIMITED,
    lifespan=_UNLIMITED,
    liveliness=interfaces.QosLiveliness.AUTOMATIC,
    liveliness_lease_duration=_UNLIMITED,
    avoid_ros_namespace_conventions=False,
)


class BagWriter:
    """Writes a rosbag2 folder, which appears only if the `with` block succeeds."""

    def __init__(self, path: str | os.PathLike[str], scenario: Scenario) -> None:
        """Take the folder to create, and the scenario whose run will be added."""
        self._path = Path(path)
        self._scenario = scenario
        self._store = messages.typestore()
        self._previous: Trajectory | None = None
        self._leg_time = -np.inf

    def __enter__(self) -> BagWriter:
        """Start the bag with the scenario."""
        if os.path.lexists(self._path):
            raise BagError(f"{self._path}: this exists already; name another folder for the bag")
        beside = self._path.parent.absolute()
        beside.mkdir(parents=True, exist_ok=True)
        self._staging = Path(
            mkdtemp(prefix=".unfinished-", dir=beside if fits_uri(beside) else None)
        )
        self._writer = Writer(self._staging / "bag", version=_ROSBAG2_VERSION)
        with self._discarding_on_error():
            self._writer.open()
            text = self._connect(messages.SCENARIO_TOPIC, messages.SCENARIO_TYPE, [_LATCHED])
            self._frames = self._connect(messages.FRAMES_TOPIC, messages.FRAME_TYPE)
            self._legs = self._connect(messages.LEGS_TOPIC, messages.LEG_TYPE)
            if self._scenario.people:
                self._people = self._connect(messages.PEOPLE_TOPIC, messages.PEOPLE_TYPE)
            self._clock = self._connect("/clock", "rosgraph_msgs/msg/Clock")
            self._odometry = [
                self._connect(f"/{name}/odom", ODOMETRY) for name in self._scenario.names
            ]
            scenario = self._new(messages.SCENARIO_TYPE, dump_scenario(self._scenario))
            self._write(text, _START_NANOSECONDS, scenario)
        return self

    def add(self, chunk: Trajectory) -> None:
        """Append the next frames of the run."""
        if not len(chunk):
            return
        self._add_legs(chunk)
        states = self._states(chunk)
        odometry = self._blank_odometry()
        pose, twist = odometry.pose.pose, odometry.twist.twist
        for row, time in enumerate(chunk.time.tolist()):
            at = _START_NANOSECONDS + round(time * 1e9)
            stamp = self._new("builtin_interfaces/msg/Time", *divmod(at, 10**9))
            odometry.header = self._new("std_msgs/msg/Header", stamp, "world")
            self._write(self._clock, at, self._new(self._clock.msgtype, stamp))
            for name, topic, state in zip(chunk.names, self._odometry, states[row].tolist()):
                if np.isnan(state[0]):
                    continue
                odometry.child_frame_id = f"{name}/base_footprint"
                pose.position.x, pose.position.y, pose.orientation.z, pose.orientation.w = state[:4]
                twist.linear.x, twist.linear.y, twist.angular.z = state[4:]
                self._write(topic, at, odometry)
            columns = (
                np.ascontiguousarray(getattr(chunk, name)[row], dtype)
                for name, dtype in messages.FRAME_COLUMNS.items()
            )
            frame = self._new(messages.FRAME_TYPE, odometry.header, time, *columns)
            self._write(self._frames, at, frame)
            if len(places := chunk.people[row]):
                rest = (np.full(len(places), each) for each in (np.nan, np.nan, PERSON_RADIUS))
                fields = odometry.header, time, *places.T.copy(), *rest
                self._write(self._people, at, self._new(messages.PEOPLE_TYPE, *fields))

    def _add_legs(self, chunk: Trajectory) -> None:
        for leg in chunk.legs:
            if leg.time > self._leg_time:
                self._leg_time, at = leg.time, _START_NANOSECONDS + round(leg.time * 1e9)
                stamp = self._new("builtin_interfaces/msg/Time", *divmod(at, 10**9))
                header = self._new("std_msgs/msg/Header", stamp, "world")
                fields = leg_fields(leg).values()
                self._write(self._legs, at, self._new(messages.LEG_TYPE, header, *fields))

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        """Move the bag into place, or leave nothing."""
        with self._discarding_on_error():
            if error is not None:
                raise error
            self._writer.close()
            shutil.move(self._writer.path, self._path)
            self._staging.rmdir()

    @contextmanager
    def _discarding_on_error(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            try:
                self._writer.abort()
            finally:
                shutil.rmtree(self._staging, ignore_errors=True)
            if isinstance(error, sqlite3.OperationalError):
                raise BagError(f"{self._staging.parent}: cannot write a bag: {error}") from error
            raise

    def _states(self, chunk: Trajectory) -> Floats:
        """Give x, y, the quaternion's z and w, and the twist over the last step, for each pose."""
        both = Trajectory.join([self._previous or chunk.frames(slice(1)), chunk])
        self._previous = chunk.frames(np.array([-1]))
        step = np.diff(both.time)[:, None]
        step[step == 0] = np.inf
        turn = np.angle(np.exp(1j * np.diff(both.heading, axis=0)))
        travel = np.diff(both.x + 1j * both.y, axis=0) * np.exp(-1j * (chunk.heading - turn / 2))
        twist = [np.nan_to_num(change / step) for change in (travel.real, travel.imag, turn)]
        half = chunk.heading / 2
        return np.stack([chunk.x, chunk.y, np.sin(half), np.cos(half), *twist], axis=2)

    def _blank_odometry(self) -> Any:
        def new(name: str, *fields: object) -> Any:
            return self._new(f"geometry_msgs/msg/{name}", *fields)

        pose = new("Pose", new("Point", 0, 0, 0), new("Quaternion", 0, 0, 0, 1))
        twist = new("Twist", new("Vector3", 0, 0, 0), new("Vector3", 0, 0, 0))
        exact = np.zeros(36)
        parts = new("PoseWithCovariance", pose, exact), new("TwistWithCovariance", twist, exact)
        return self._new(ODOMETRY, None, "", *parts)

    def _new(self, kind: str, *fields: Any) -> Any:
        return self._store.types[kind](*fields)

    def _connect(
        self, topic: str, kind: str, profiles: Sequence[interfaces.Qos] = ()
    ) -> interfaces.Connection:
        return self._writer.add_connection(
            topic, kind, typestore=self._store, offered_qos_profiles=profiles
        )

    def _write(self, topic: interfaces.Connection, nanoseconds: int, message: object) -> None:
        self._writer.write(topic, nanoseconds, self._store.serialize_cdr(message, topic.msgtype))
