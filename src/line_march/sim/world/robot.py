"""One simulated robot's base and sensors, and the faults that they can have."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from line_march.geometry.planar import UNKNOWN, Floats, Triple, compose, origin_of
from line_march.robot.perception.scan import Scan
from line_march.scenario import Scenario
from line_march.sim.world.amcl import AmclModel, AmclSettings
from line_march.sim.world.base import SimBase
from line_march.sim.world.encoders import READING_INTERVAL, BaseOdometry, Encoders
from line_march.sim.world.laser import Laser

_POSE_ERROR = 0.5
"""Metres along y by which a shifted or wild pose is off."""
_CARRYING = (-1.0, 0.0, 0.0)
_RANGES_OF_FAULTS = {"lidar_blind": 0.0, "lidar_nonsense": 0.17}


class Readings(NamedTuple):
    """What a robot's sensors send at one step. Times are the world's; see `SimRobot.stamp`."""

    odometry: tuple[Triple, Triple] | None = None
    """The pose and the twist."""
    mocap: tuple[float, Triple] | None = None
    """The time and the pose."""
    amcl: tuple[float, Triple] | None = None
    """The time of its scan, and the pose."""
    correction: tuple[float, Triple] | None = None
    """The time of AMCL's last scan, and where it puts the odometry's frame on the map."""
    scan: Scan | None = None


class SimRobot:
    """Report as a TurtleBot3 does or, with `exact` poses, the truth at every step."""

    def __init__(
        self, scenario: Scenario, index: int, base: SimBase, amcl: AmclSettings | None, turn: float
    ) -> None:
        """Draw its errors from the scenario's seed. Its lidar is turned by `turn` more."""
        world, sensing, names = scenario.world, scenario.sensing, scenario.names
        self.base, self.fault, self._mark = base, "none", base.pose
        self._names = names[index], names[(index + 1) % len(names)]
        self._random = random = np.random.default_rng([scenario.seed, index])
        self._is_exact, self._skew = world.poses == "exact", index * world.clock_skew
        errors = (world.drift * random.uniform(-1.0, 1.0, 2)).tolist()
        gyro_drift = world.gyro_drift * (-1) ** index
        self._odometry = BaseOdometry(Encoders(base.pose, *errors), world.latency, gyro_drift)

        self._carried: Triple | None = None
        self._noise = np.array([sensing.position_noise] * 2 + [sensing.heading_noise])
        self._wild = {"mocap": 0.0, "amcl": 0.0}
        self._reading = -1
        self._mocap: tuple[float, Triple] | None = None
        self._correction: tuple[float, Triple] | None = None
        self.amcl = amcl and AmclModel(amcl, random)
        x, y, heading = scenario.model_of(index).lidar_pose
        self.mount, lidar = (x, y, heading + turn), scenario.lidar_of(index)
        self.laser = lidar and Laser(lidar, self.mount, scenario.map, random)

    @property
    def frames(self) -> tuple[str, str]:
        """The frame of its odometry, and that of its axle."""
        return (
            f"{self._names[self.fault == 'wrong_frame']}/odom",
            f"{self._names[0]}/base_footprint",
        )

    def stamp(self, time: float) -> float:
        """Read the robot's own clock. Motion capture has the world's."""
        return time if self._is_exact else time + self._skew

    def set_fault(self, fault: str) -> None:
        """Have this fault from now on. A reset, a wild pose and being carried happen once."""
        if self.amcl and "pose_shifted" in (self.fault, fault):
            self.amcl.ask()
        if fault == "odometry_reset":
            self._odometry.encoders.reset()
        if fault in ("carried", "put_on_mark"):
            self.carry(compose(self.base.pose, _CARRYING) if fault == "carried" else self._mark)
        if fault == "pose_wild":
            self._wild = dict.fromkeys(self._wild, _POSE_ERROR)
        self.fault, self.base.is_stuck = fault, fault == "wheels_stuck"

    def carry(self, pose: Triple) -> None:
        """Set the robot down elsewhere, without its odometry noticing."""
        rolled = self._without_carrying(self.base.pose)
        self.base.put(pose)
        self._carried = origin_of(rolled, self.base.pose)

    def read(self, time: float, discs: Callable[[], Floats]) -> Readings:
        """Give what is due at this time. `discs` gives what there is to see but walls."""
        x, y, heading = self.base.pose
        pose, twist, scan = (x, y, math.remainder(heading, math.tau)), self.base.twist, None
        if self.laser and self.laser.follow(time, self.base.pose):
            scan = self.laser.scan(discs())
            if self.fault in _RANGES_OF_FAULTS:
                scan.ranges[:] = _RANGES_OF_FAULTS[self.fault]
        if self._is_exact:
            return Readings(self._as_sent((pose, twist)), scan=scan)
        self._odometry.follow(time, self._without_carrying(pose), twist)
        reading, last = math.floor(time / READING_INTERVAL + 1e-6), self._reading
        self._reading = reading
        if reading == last:
            return Readings(scan=scan)
        odometry, shift = self._odometry.read(), _POSE_ERROR * (self.fault == "pose_shifted")
        if self.fault == "pose_frozen":
            # As slam_toolbox does once scans stop, each source that streams repeats itself.
            return Readings(odometry, self._mocap, None, self._correction, scan)
        x, y, heading = (pose + self._noise * self._random.standard_normal(3)).tolist()
        self._mocap = time, (x, y + shift + self._take_wild("mocap"), heading)
        amcl = correction = None
        truth = None if self.fault in _RANGES_OF_FAULTS else pose
        if self.amcl and (due := self.amcl.follow(time, odometry[0], truth)):
            x, y, heading = due[1]
            amcl = due[0], (x, y + shift + self._take_wild("amcl"), heading)
        if self.amcl and self.amcl.scanned_at == time:
            x, y, heading = self.amcl.origin
            correction = self._correction = time, (x, y + shift, heading)
        return Readings(self._as_sent(odometry), self._mocap, amcl, correction, scan)

    def _as_sent(self, odometry: tuple[Triple, Triple]) -> tuple[Triple, Triple] | None:
        if self.fault == "odometry_stopped":
            return None
        return (UNKNOWN, UNKNOWN) if self.fault == "odometry_nan" else odometry

    def _without_carrying(self, pose: Triple) -> Triple:
        return pose if self._carried is None else compose(self._carried, pose)

    def _take_wild(self, source: str) -> float:
        error, self._wild[source] = self._wild[source], 0.0
        return error
