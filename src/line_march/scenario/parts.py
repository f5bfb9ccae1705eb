"""A scenario with every default filled in. `keys` gives each field's meaning, unit and bounds."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from line_march.scenario.models import MODELS


@dataclass(frozen=True)
class March:
    """The line that the fleet is to hold."""

    velocity: tuple[float, float]
    spacing: float
    distance: float | None = None

    @property
    def speed(self) -> float:
        """The length of the marching velocity."""
        return math.hypot(*self.velocity)

    @property
    def direction(self) -> tuple[float, float]:
        """The unit vector along the march."""
        speed = self.speed
        return self.velocity[0] / speed, self.velocity[1] / speed


@dataclass(frozen=True)
class Limits:
    """What the drive can do. None is no limit."""

    linear: float | None
    angular: float | None
    wheel_speed: float | None
    wheel_acceleration: float | None
    command_step: float | None

    @property
    def top_speed(self) -> float:
        """The speed of a robot that drives straight; infinite without a limit."""
        return min(self.linear or math.inf, self.wheel_speed or math.inf)


@dataclass(frozen=True)
class Gains:
    """The tuning of the policies."""

    alpha: float
    beta: float
    kappa1: float
    kappa2: float
    swing_degrees: float
    swing_rate: float
    look_ahead: float
    closing_rate: float | None


@dataclass(frozen=True)
class Sensing:
    """How wrong and how late the poses are."""

    position_noise: float
    heading_noise: float
    delay: float


@dataclass(frozen=True)
class Robot:
    """One robot, with the fleet's values where it gives none of its own."""

    name: str
    pose: tuple[float, float, float]
    safety_radius: float
    swing_degrees: float
    swing_rate: float
    look_ahead: float


@dataclass(frozen=True)
class Obstacle:
    """A disc that stands or moves at a constant velocity."""

    name: str
    position: tuple[float, float]
    velocity: tuple[float, float]
    radius: float


@dataclass(frozen=True)
class Failure:
    """A robot stands from `start` until `end`, or for good."""

    robot: str
    start: float
    end: float | None = None


@dataclass(frozen=True)
class Scenario:
    """A fleet, its task and what happens to it."""

    version: int
    model: str
    policy: str
    coordination: str
    period: float
    duration: float
    seed: int
    march: March
    safety_radius: float
    limits: Limits
    gains: Gains
    sensing: Sensing
    robots: tuple[Robot, ...]
    obstacles: tuple[Obstacle, ...]
    failures: tuple[Failure, ...]

    @property
    def steps(self) -> int:
        """The number of periods in a run, which has one frame more."""
        return round(self.duration / self.period)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The robots' names, in the order of their labels."""
        return tuple(robot.name for robot in self.robots)

    @property
    def wheel_separation(self) -> float:
        """Metres between the two wheels."""
        return MODELS[self.model].wheel_separation

    def working_at(self, time: float) -> tuple[bool, ...]:
        """Say for each robot whether the timetable has it working."""
        failed = {
            failure.robot
            for failure in self.failures
            if failure.start <= time and (failure.end is None or time < failure.end)
        }
        return tuple(name not in failed for name in self.names)
