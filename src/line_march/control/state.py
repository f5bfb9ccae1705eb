"""The records that the control functions read and write."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from line_march.scenario import Robot, Scenario

NOBODY = -1


class Status(IntEnum):
    """What shaped a robot's command."""

    FREE = 0
    AVOIDING = 1
    """It steers round something."""
    FILTERED = 2
    """The safety filter changed the command."""
    UNSAFE = 3
    """No command was safe, and this one is the least bad."""
    STANDING = 4
    """The robot has failed, or has found no leader."""


@dataclass
class Body:
    """A robot or an obstacle, as sensed. Lists of bodies hold the robots first."""

    x: float = 0.0
    y: float = 0.0
    vx: float = 0.0
    vy: float = 0.0
    radius: float = 0.0
    """The safety radius, δ or ν."""
    cos: float = 1.0
    sin: float = 0.0
    look_ahead: float = 0.0
    """The distance d from the axle to the point that the paper steers."""
    working: bool = False
    """False for a failed robot and for an obstacle: the others treat both alike."""


@dataclass
class Link:
    """One robot's part of the fleet's decision."""

    leader: int = NOBODY
    followed: bool = False
    moves: bool = False
    vx: float = 0.0
    """With `vy`, the marching term v_lm in the world frame."""
    vy: float = 0.0


class Chain(NamedTuple):
    """The fleet's decision, and room to work it out without allocating."""

    links: list[Link]
    order: list[int]
    """All robots, front first."""
    spare: list[int]
    along: list[float]
    across: list[float]


@dataclass
class Course:
    """Where the fleet is told to go."""

    x: float
    """With `y`, the unit vector e_l of the march."""
    y: float
    speed: float
    finish: float
    """How far along the march the head may go."""
    origin_x: float
    """With `origin_y`, where the virtual structure's first place is at time zero."""
    origin_y: float


@dataclass
class Driver:
    """One robot's last command, and what it remembers from one period to the next."""

    swing: float
    """The amplitude a of the repulsion's swing, in radians."""
    swing_rate: float
    linear: float = 0.0
    lateral: float = 0.0
    angular: float = 0.0
    status: int = 0
    wish_x: float = 0.0
    """With `wish_y`, the marching term with the noise smoothed out."""
    wish_y: float = 0.0
    dodge_x: float = 0.0
    """With `dodge_y`, the velocity that the robot last steered for."""
    dodge_y: float = 0.0
    side: float = 0.0
    """The side on which it is passing an obstacle: 1 left, -1 right, then fading to 0."""
    linear_carry: float = 0.0
    """What the firmware's steps have rounded away so far."""
    angular_carry: float = 0.0


def new_chain(count: int) -> Chain:
    """Make the chain of a fleet that has not decided yet."""
    links = [Link() for _ in range(count)]
    return Chain(links, list(range(count)), [0] * count, [0.0] * count, [0.0] * count)


def new_driver(robot: Robot) -> Driver:
    """Make the memory of a robot at rest."""
    return Driver(swing=math.radians(robot.swing_degrees), swing_rate=robot.swing_rate)


def new_bodies(scenario: Scenario) -> list[Body]:
    """Make the robots' bodies at their start poses."""
    steers_a_point = scenario.model != "point"
    return [
        Body(
            x=robot.pose[0],
            y=robot.pose[1],
            radius=robot.safety_radius,
            cos=math.cos(robot.pose[2]),
            sin=math.sin(robot.pose[2]),
            look_ahead=robot.look_ahead if steers_a_point else 0.0,
            working=True,
        )
        for robot in scenario.robots
    ]


def new_course(scenario: Scenario) -> Course:
    """Make the course that the scenario starts with."""
    march = scenario.march
    x, y = march.direction
    finish = math.inf
    if march.distance is not None:
        finish = march.distance + max(r.pose[0] * x + r.pose[1] * y for r in scenario.robots)
    return Course(x, y, march.speed, finish, *scenario.robots[0].pose[:2])
