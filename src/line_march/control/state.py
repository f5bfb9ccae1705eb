"""The records that the control functions read and write."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from line_march.compiled import compilable
from line_march.geometry.obstacles import ObstacleKind, ObstacleSource, SensedObstacle
from line_march.geometry.planar import Floats
from line_march.geometry.route import Route, Segments
from line_march.geometry.walls import Walls
from line_march.geometry.zones import fleet_walls
from line_march.scenario import Robot, Scenario
from line_march.vectors import Pair, length

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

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
    GIVING_WAY = 5
    """It slows or waits for a person."""
    CAUTIOUS = 6
    """It slows where its lidar cannot see."""


MINDS_PEOPLE = Status.GIVING_WAY, Status.CAUTIOUS


class MotionMode(IntEnum):
    """How a robot is to treat its marching term."""

    STAND = 0
    MARCH = 1
    FOLLOW = 2
    """The term follows a way that was planned round all that stands."""
    HALT = 3
    """The line has halted, and the term leads to the robot's place in it."""
    REST = 4
    """The robot stays where it is, and moves only to let a moving obstacle by."""
    BACK = 5
    """The term leads backwards along the track, and the robot reverses."""
    DRIVEN = 6
    """Teleop drives it, and it has no term."""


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
    kind: int = ObstacleKind.STILL.value
    """With `source`, what obstacle it is while it does not work."""
    source: int = ObstacleSource.FLEET.value
    is_slowed: bool = False
    """Whether it minds people, and so drives slower than it is asked to."""


@dataclass
class Link:
    """One robot's part of the fleet's decision."""

    leader: int = NOBODY
    followed: bool = False
    mode: int = 0
    vx: float = 0.0
    """With `vy`, the marching term v_lm in the world frame."""
    vy: float = 0.0
    ahead_x: float = 1.0
    """With `ahead_y`, the unit vector e_l of the march where the robot is."""
    ahead_y: float = 0.0
    speed: float = 0.0
    """The speed that the line is ordered to march at."""
    is_far: bool = False
    """Whether its place in a marching line is so far off that the term was cut to the top speed."""


class Lineup(NamedTuple):
    """The fleet's decision, and room to work it out without allocating."""

    links: list[Link]
    order: list[int]
    """All robots, front first."""
    progress: list[float]
    offset: list[float]
    sort_key: list[float]
    sort_room: list[int]
    votes: list[float]
    """What each working robot implies for the line's offset, and then for the head's progress."""


@dataclass
class MarchState:
    """What the fleet is told of its march, and what it asks in return."""

    speed: float
    finish: float
    """The progress at which the head halts."""
    origin_x: float
    """With `origin_y`, where the virtual structure's first place is at time zero."""
    origin_y: float
    has_ways: bool = False
    """Whether the robots follow planned ways, rather than march straight."""
    parks: bool = True
    renews: bool = False
    renew_within: float = 0.0
    """With `parks` and `renews`, as in the `FleetPlan`."""
    planned_at: float = -math.inf
    is_stale: bool = False
    """Set by a decision, to ask for a new plan."""


@dataclass
class Way:
    """Where one robot's own way is in the table of ways, and how far along it the robot is."""

    first: int = 0
    last: int = 0
    """With `first`, its rows. A robot that has no way has none."""
    segment: int = 0
    end: float = 0.0
    """The progress on it of the robot's place."""
    left: float = 0.0
    leads: bool = False
    is_planned_round: bool = False
    """Whether the plan takes the robot to have failed."""
    best: float = -math.inf
    waited: float = 0.0


class Mission(NamedTuple):
    """All that the fleet decides by, apart from where its robots are."""

    march: MarchState
    route: Segments
    """The straight march."""
    ways: list[Way]
    way_table: Segments
    way_speeds: Floats
    """The most that a robot may drive at on each row of that. The head's is the line's speed."""
    walls: Walls


class View(NamedTuple):
    """What one robot drives by in one period."""

    time: float
    bodies: list[Body]
    robot: int
    """Its own index in `bodies`."""
    near: list[int]
    """The first `neighbours` of these are the bodies that can change its command."""
    neighbours: int
    walls: Walls


@dataclass
class ControllerState:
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
    backing: float = 0.0
    """Metres that it has earned for backing up, if its base counts them."""
    halted_at: float = math.inf
    """The earliest time of the order to halt that is in force."""
    hindered: float = 0.0
    """Seconds for which things that stand have kept it from its place in a halted line."""


@compilable
def stand(state: ControllerState) -> None:
    """Command zero, and forget the motion so far."""
    state.linear = state.lateral = state.angular = 0.0
    state.wish_x = state.wish_y = state.dodge_x = state.dodge_y = 0.0
    state.linear_carry = state.angular_carry = 0.0
    state.side = state.hindered = 0.0
    state.status = Status.STANDING.value


@compilable
def bearing(body: Body, other: Body) -> tuple[float, float, float]:
    """Give the unit vector from one body to another, and their distance."""
    dx, dy = other.x - body.x, other.y - body.y
    distance = length(dx, dy)
    if distance == 0.0:
        return -body.cos, -body.sin, 0.0
    return dx / distance, dy / distance, distance


@compilable
def is_still_obstacle(body: Body) -> bool:
    """Tell a failed robot or a still obstacle from all else."""
    return not body.working and body.kind == ObstacleKind.STILL.value


@compilable
def is_moving_obstacle(body: Body) -> bool:
    """Tell a moving obstacle from all else."""
    return not body.working and body.kind == ObstacleKind.MOVING.value


@compilable
def reset_links(lineup: Lineup, speed: float, direction: Pair) -> None:
    """Begin a decision: nobody follows anybody, and all stand."""
    for link in lineup.links:
        link.leader, link.followed, link.mode = NOBODY, False, MotionMode.STAND.value
        link.vx, link.vy, link.is_far = 0.0, 0.0, False
        link.speed, (link.ahead_x, link.ahead_y) = speed, direction


def sense_bodies(
    robots: list[Body], poses: ArrayLike, working: ArrayLike, velocities: ArrayLike | None
) -> list[bool]:
    """Move the robots to their poses; tell which are known. An unknown robot does not work."""
    known = []
    speeds = [(0.0, 0.0)] * len(robots) if velocities is None else np.asarray(velocities).tolist()
    rows = zip(robots, np.asarray(poses).tolist(), np.asarray(working).tolist(), speeds)
    for body, pose, works, (vx, vy) in rows:
        known.append(math.isfinite(sum(pose)))
        body.working = bool(works) and known[-1]
        body.vx, body.vy = (vx, vy) if body.working and math.isfinite(vx + vy) else (0.0, 0.0)
        if known[-1]:
            body.x, body.y, heading = pose
            body.cos, body.sin = math.cos(heading), math.sin(heading)
    return known


def new_lineup(scenario: Scenario, route: Route) -> Lineup:
    """Order the robots by position alone, so that the first chain owes nothing to the labels."""
    count = len(scenario.robots)
    progress = route.locate([start[:2] for start in scenario.starts])[0]
    return Lineup(
        links=[Link() for _ in range(count)],
        order=sorted(range(count), key=lambda robot: -progress[robot]),
        progress=[0.0] * count,
        offset=[0.0] * count,
        sort_key=[0.0] * count,
        sort_room=[0] * count,
        votes=[0.0] * count,
    )


def new_state(robot: Robot) -> ControllerState:
    """Make the memory of a robot at rest."""
    return ControllerState(swing=math.radians(robot.swing_degrees), swing_rate=robot.swing_rate)


def new_bodies(scenario: Scenario) -> list[Body]:
    """Make the robots' bodies at their start poses."""
    steers_a_point = not scenario.robot_model.holonomic
    return [
        Body(
            x=x,
            y=y,
            radius=robot.safety_radius,
            cos=math.cos(heading),
            sin=math.sin(heading),
            look_ahead=robot.look_ahead if steers_a_point else 0.0,
            working=True,
        )
        for robot, (x, y, heading) in zip(scenario.robots, scenario.starts)
    ]


def obstacle_bodies(obstacles: Iterable[SensedObstacle]) -> list[Body]:
    """Make a body of each obstacle."""
    return [Body(o.x, o.y, o.vx, o.vy, o.radius, kind=o.kind, source=o.source) for o in obstacles]


def new_mission(scenario: Scenario, route: Route) -> Mission:
    """Make the mission that the scenario starts with."""
    march = MarchState(scenario.march.speed, route.end, *scenario.starts[0][:2])
    ways = [Way() for _ in scenario.robots]
    return Mission(
        march, route.segments, ways, route.segments, np.full(1, np.inf), fleet_walls(scenario)
    )
