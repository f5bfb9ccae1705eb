"""Every key of the scenario file, once, as a field of the class that holds its value.

The reader, the reference and the schema all follow these declarations.
"""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

from line_march.errors import ScenarioError
from line_march.scenario.ceilings import (
    MAX_FAILURES,
    MAX_MODELS,
    MAX_OBSTACLES,
    MAX_PEOPLE,
    MAX_ROBOTS,
    MAX_WAYPOINTS,
)
from line_march.scenario.drives import (
    LIMIT,
    MODEL_NAME,
    POSITIVE,
    Limits,
    OwnModel,
    models_with,
    stock_limits,
    tightest,
)
from line_march.scenario.kinds import (
    Choice,
    Flag,
    Name,
    Number,
    Numbers,
    OrEndless,
    OrNone,
    PolicyName,
    Vector,
    Waypoints,
    Whole,
)
from line_march.scenario.maps import FloorMap
from line_march.scenario.maps.map_kind import MapKind
from line_march.scenario.maps.mask import Mask, without_zones
from line_march.scenario.models import Model
from line_march.scenario.people_keys import Caution, Person
from line_march.scenario.sections import (
    ByModel,
    Default,
    ListOf,
    inherited,
    key,
    optional_key,
    section_of,
    usual_key,
)
from line_march.scenario.world_keys import (
    COORDINATE,
    HEADING,
    LIDARS,
    POINT,
    TIME,
    WAYPOINT,
    LidarModel,
    TimedEvent,
    World,
)

VERSION = 1
POLICIES = ("safe", "paper", "virtual_structure", "fixed_chain")
"""The built-in policies. Each is the module of that name in `control.policies`."""

_REQUIRED = Default.REQUIRED
_VELOCITY = Vector(("x", "y"), Number(-1e4, 1e4))
_POSITION_SHARE, _VELOCITY_SHARE = 0.05, 0.10


class MissionKind(Enum):
    """What says where the line goes."""

    STRAIGHT = "a marching velocity"
    ROUTE = "the scenario's waypoints"
    OPERATOR = "the operator's goals, paths and teleop"
    LEAD = "a robot that something else drives"


@dataclass(frozen=True)
class March:
    """The line that the fleet is to hold."""

    velocity: tuple[float, float] | None = key(
        OrNone(_VELOCITY),
        None,
        "m/s",
        "The velocity (v_l) of a straight march; the line lies along it. Give this, or `speed`.",
    )
    spacing: float = key(POSITIVE, _REQUIRED, "m", "From one robot's axle centre to the next (ρ).")
    distance: float | None = optional_key(
        POSITIVE,
        "m",
        "How far the head may advance beyond the foremost start position. "
        "The line then halts in formation.",
    )

    speed: float = key(
        POSITIVE,
        Default.DERIVED,
        "m/s",
        "The marching speed along a way. Without `route` or `lead`, the fleet waits to be "
        "[led](leading.md).",
        python_default=0.0,
    )
    route: tuple[tuple[float, float], ...] | None = optional_key(
        Waypoints(WAYPOINT, MAX_WAYPOINTS),
        "m",
        "The waypoints. The line goes through them, and halts with its head on the last.",
    )
    loop: bool = key(
        Flag(),
        False,
        "",
        "Whether to go round the waypoints until the run ends.",
        python_default=False,
    )
    lead: str | None = optional_key(
        Name(), "", "A robot that something else drives. The others follow its track."
    )
    keep: str = usual_key(
        Choice(("middle", "right", "left")), "middle", "", "Where in a corridor a way is planned."
    )
    waits: tuple[float, ...] | None = optional_key(
        Numbers(TIME, MAX_WAYPOINTS), "s", "How long the line stands at each waypoint of `route`."
    )
    heading: float | None = optional_key(
        HEADING, "rad", "The direction that the line lies along, and faces, at the end of `route`."
    )

    def __post_init__(self) -> None:
        """The speed of a straight march is the length of its velocity."""
        if self.velocity is not None:
            object.__setattr__(self, "speed", math.hypot(*self.velocity))

    @property
    def kind(self) -> MissionKind:
        """The mission that these keys spell."""
        if self.velocity is not None:
            return MissionKind.STRAIGHT
        if self.route is not None:
            return MissionKind.ROUTE
        return MissionKind.OPERATOR if self.lead is None else MissionKind.LEAD

    @property
    def is_straight(self) -> bool:
        """Whether the line marches at a velocity, and so needs no planned route."""
        return self.kind is MissionKind.STRAIGHT

    @property
    def is_led(self) -> bool:
        """Whether only an operator or an outside leader can say where the line goes."""
        return self.kind in (MissionKind.OPERATOR, MissionKind.LEAD)

    @cached_property
    def waits_by_place(self) -> dict[tuple[float, float], float]:
        """The waypoints that have a wait."""
        return {place: wait for place, wait in zip(self.route or (), self.waits or ()) if wait}

    @property
    def speed_key(self) -> str:
        """The key that sets the speed."""
        return "velocity" if self.is_straight else "speed"

    @property
    def direction(self) -> tuple[float, float]:
        """The unit vector along a straight march."""
        if self.velocity is None:
            raise ScenarioError("a march along a route has no one direction; ask its Route")
        return self.velocity[0] / self.speed, self.velocity[1] / self.speed


@dataclass(frozen=True)
class Gains:
    """The tuning of the policies."""

    alpha: float = key(POSITIVE, ByModel(1.0), "1/s", "Gain on the gap along the march (α).")
    beta: float = key(POSITIVE, ByModel(0.5), "1/s", "Gain on the offset across the march (β).")
    kappa1: float = key(
        Number(1, 1000, above=True),
        ByModel(2.5),
        "",
        "Repulsion begins at this multiple of the safety distance (κ₁).",
    )
    kappa2: float = key(POSITIVE, ByModel(10.0), "m²/s", "Strength of the repulsion (κ₂).")
    swing_degrees: float = key(
        Number(0, 90), 10.0, "degrees", "How far the repulsion swings, to break deadlocks (a)."
    )
    swing_rate: float = key(Number(0, 1000), 0.3, "rad/s", "How fast it swings (ω).")
    look_ahead: float = key(
        POSITIVE, ByModel(0.1), "m", "From the axle to the point that is steered (d)."
    )
    closing_rate: float | None = key(
        LIMIT,
        None,
        "1/s",
        "How briskly a robot closes on its place under `safe`. `none` derives it from the limits.",
    )


@dataclass(frozen=True)
class Sensing:
    """How wrong and how late the poses are."""

    position_noise: float = key(
        Number(0, 100), ByModel(0.0), "m", "Standard deviation of x and of y."
    )
    heading_noise: float = key(
        Number(0, 3), ByModel(0.0), "rad", "Standard deviation of the heading."
    )
    delay: float = key(
        Number(0, 10), ByModel(0.0), "s", "The age of a pose when a command is based on it."
    )


@dataclass(frozen=True)
class Tolerances:
    """How far from its place and pace a robot still counts as in line."""

    position: float | None = optional_key(
        POSITIVE, "m", "For gaps, the spread and the goal. `none` is 5% of the spacing."
    )
    velocity: float | None = optional_key(
        POSITIVE, "m/s", "For each robot's mean velocity. `none` is 10% of the marching speed."
    )


@dataclass(frozen=True)
class Robot:
    """One robot, with the fleet's values where it gives none of its own."""

    name: str = key(
        Name(), Default.NUMBERED, "", "Its ROS namespace; `robot1`, `robot2`, … if left out."
    )
    pose: tuple[float, float, float] | None = key(
        OrNone(Vector(("x", "y", "heading"), COORDINATE)),
        None,
        "m, m, rad",
        "Where it starts. A heading that is left out is 0, along x. "
        "A real robot with [poses from outside](localization.md) needs none.",
    )
    safety_radius: float = key(POSITIVE, Default.FLEET, "m", "Its own safety radius.")
    swing_degrees: float = inherited(Gains, "swing_degrees")
    swing_rate: float = inherited(Gains, "swing_rate")
    look_ahead: float = inherited(Gains, "look_ahead")
    model: str | None = optional_key(
        MODEL_NAME,
        "",
        "Its own kind, if that is not the fleet's. It then has that model's limits and radius.",
    )


@dataclass(frozen=True)
class Obstacle:
    """A disc that stands or moves at a constant velocity."""

    name: str = key(
        Name(), Default.NUMBERED, "", "Its name in Gazebo and reports; `obstacle1`, … if left out."
    )
    position: tuple[float, float] = key(POINT, _REQUIRED, "m", "Its centre at the start.")
    velocity: tuple[float, float] = key(_VELOCITY, [0.0, 0.0], "m/s", "Its constant velocity.")
    radius: float = key(POSITIVE, _REQUIRED, "m", "Its safety radius (ν).")
    lidar_only: bool = key(
        Flag(),
        False,
        "",
        "Whether the robots know of it only through their lidars.",
        python_default=False,
    )


@dataclass(frozen=True)
class Place:
    """A goal with a name."""

    name: str = key(Name(), _REQUIRED, "", "As in `line-march fleet goto kitchen`.")
    position: tuple[float, float] = key(POINT, _REQUIRED, "m", "Where the head parks.")
    heading: float | None = optional_key(HEADING, "rad", "The direction that the line lies along.")


@dataclass(frozen=True)
class Failure:
    """A robot stands from `start` until `end`, or for good."""

    robot: str = key(Name(), _REQUIRED, "", "The name of the robot that fails.")
    start: float = key(TIME, _REQUIRED, "s", "When it stops.")
    end: float | None = optional_key(TIME, "s", "When it works again; `none` is never.")


@dataclass(frozen=True)
class Scenario:
    """A fleet, its task and what happens to it, with every default filled in."""

    version: int = key(Whole(1, VERSION), VERSION, "", "The version of this file format.")
    model: str = key(
        MODEL_NAME,
        "burger",
        "",
        "The kind of robot. `point` and `unicycle` are ideal; the others are TurtleBots.",
    )
    policy: str = key(PolicyName(POLICIES), "safe", "", "The control method.")
    coordination: str = key(
        Choice(("centralized", "decentralized")),
        "centralized",
        "",
        "Whether the ROS nodes get the chain from a coordinator, or agree on it in turns.",
    )
    period: float = key(Number(1e-6, 60), 0.05, "s", "Time between commands (T).")
    duration: float = key(
        OrEndless(Number(0, 1e9, above=True)),
        _REQUIRED,
        "s",
        "Length of the run. With `none`, a fleet that is [led](leading.md) has no end.",
    )
    seed: int = key(Whole(0, 2**63 - 1), 0, "", "Seed of the simulated noise.")
    march: March = key(section_of(March), _REQUIRED, "", "The line that the fleet is to hold.")
    safety_radius: float = key(
        POSITIVE,
        ByModel(0.13),
        "m",
        "The disc around a robot's axle centre that must stay clear (δ).",
    )
    limits: Limits = key(section_of(Limits), {}, "", "What the drive can do.")
    gains: Gains = key(
        section_of(Gains),
        {},
        "",
        "Tuning. `safe` uses `closing_rate` alone; the other policies use the rest.",
    )
    sensing: Sensing = key(
        section_of(Sensing),
        {},
        "",
        "Errors of the poses. The simulator applies them, and `safe` allows for them.",
    )
    robots: tuple[Robot, ...] = key(
        ListOf(section_of(Robot), 1, MAX_ROBOTS),
        _REQUIRED,
        "",
        "The fleet. A robot's label is its place in this list, from 1.",
    )
    obstacles: tuple[Obstacle, ...] = key(
        ListOf(section_of(Obstacle), 0, MAX_OBSTACLES), [], "", "Discs that the fleet avoids."
    )
    failures: tuple[Failure, ...] = key(
        ListOf(section_of(Failure), 0, MAX_FAILURES),
        [],
        "",
        "When robots fail. A failed robot stands, and is an obstacle to the others.",
    )
    map: FloorMap | None = optional_key(
        MapKind(), "", "The walls: a [Nav2 map](maps.md). Its path is relative to this file."
    )
    tolerances: Tolerances = key(
        section_of(Tolerances),
        {},
        "",
        "What counts as in line. Widen them for poses from AMCL. They change no robot's motion.",
        python_default=Tolerances(),
    )
    models: tuple[OwnModel, ...] = key(
        ListOf(section_of(OwnModel), 0, MAX_MODELS),
        [],
        "",
        "[Robots of your own](robots.md), which `model` can name.",
        python_default=(),
    )
    onboard: bool = key(
        Flag(),
        False,
        "",
        "Whether the simulator runs [the robots' whole program](onboard.md), as with `--onboard`.",
        python_default=False,
    )
    world: World = key(
        section_of(World),
        {},
        "",
        "The bases, sensors and network of an onboard run, and of `sim_node` as hardware.",
        python_default=World(),
    )
    lidars: tuple[LidarModel, ...] = key(
        ListOf(section_of(LidarModel), 0, MAX_MODELS),
        [],
        "",
        "Lidars of your own, which `world.lidar` can name.",
        python_default=(),
    )
    events: tuple[TimedEvent, ...] = key(
        ListOf(section_of(TimedEvent), 0, MAX_FAILURES),
        [],
        "",
        "What the operator does in an onboard run, and what goes wrong. Launches ignore it.",
        python_default=(),
    )
    people: tuple[Person, ...] = key(
        ListOf(section_of(Person), 0, MAX_PEOPLE),
        [],
        "",
        "Simulated [people](people.md). The robots know of them only through their lidars.",
        python_default=(),
    )
    caution: Caution = key(
        section_of(Caution),
        {},
        "",
        "What a robot with a lidar does about people, simulated or real.",
        python_default=Caution(),
    )
    places: tuple[Place, ...] = key(
        ListOf(section_of(Place), 0, MAX_WAYPOINTS),
        [],
        "",
        "Names for [goals](actions.md).",
        python_default=(),
    )
    keepout: Mask | None = optional_key(
        MapKind(Mask), "", "A [mask](maps.md#masks) of the zones that no robot may enter."
    )
    speed_mask: Mask | None = optional_key(
        MapKind(Mask), "", "A [mask](maps.md#masks) of the zones in which the line is slower."
    )

    @cached_property
    def floor(self) -> FloorMap | None:
        """The map as robots may drive on it: with its keep-out zones as walls."""
        if self.map is None or not (self.keepout or self.speed_mask):
            return self.map
        return without_zones(self.map, self.keepout, self.speed_mask)

    @property
    def is_endless(self) -> bool:
        """Whether its duration is `none`."""
        return math.isinf(self.duration)

    @property
    def needs_lidars(self) -> bool:
        """Whether it has people or things that the robots are not told of."""
        return bool(self.people) or any(obstacle.lidar_only for obstacle in self.obstacles)

    @property
    def runs_onboard(self) -> bool:
        """Whether it asks for more than the control law on given poses."""
        return bool(self.onboard or self.events or self.needs_lidars or self.world != World())

    @property
    def simulated_time(self) -> float:
        """About how long a simulation lasts, as events can end it or begin a new run."""
        launched = max((event.at for event in self.events if event.do == "new_run"), default=0.0)
        ends = [event.at for event in self.events if event.do == "end"]
        return min([launched + self.duration, *ends])

    def lidar_of(self, robot: int) -> LidarModel | None:
        """Give the simulated lidar of the robot at an index, if it has one."""
        if not (self.world.lidar or self.needs_lidars or self.world.poses in ("amcl", "tf")):
            return None
        known, name = {**LIDARS, **{each.name: each for each in self.lidars}}, self.world.lidar
        lidar = known[name if name and name != "stock" else self.model_of(robot).lidar]
        # With zero for no echo, an empty hall that people have left looks like a covered lidar.
        return lidar if name or self.map or not self.people else replace(lidar, no_echo="inf")

    @property
    def body_count(self) -> int:
        """The number of robots, obstacles and people."""
        return len(self.robots) + len(self.obstacles) + len(self.people)

    @property
    def steps(self) -> int:
        """The number of periods in a run, which has one frame more."""
        return sys.maxsize if self.is_endless else round(self.duration / self.period)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The robots' names, in the order of their labels."""
        return tuple(robot.name for robot in self.robots)

    @property
    def is_published_method(self) -> bool:
        """Whether the policy is the paper's or one of its baselines, which steer by repulsion."""
        return self.policy in POLICIES and self.policy != "safe"

    @property
    def position_tolerance(self) -> float:
        """The gap error and the spread, in metres, that still count as in line."""
        return self.tolerances.position or _POSITION_SHARE * self.march.spacing

    @property
    def velocity_tolerance(self) -> float:
        """The error of mean velocity, in m/s, that still counts as in line."""
        return self.tolerances.velocity or _VELOCITY_SHARE * self.march.speed

    @cached_property
    def starts(self) -> tuple[tuple[float, float, float], ...]:
        """The start poses. The origin stands in for one that is left out."""
        return tuple(robot.pose or (0.0, 0.0, 0.0) for robot in self.robots)

    @property
    def has_starts(self) -> bool:
        """Whether every robot has a start pose."""
        return all(robot.pose for robot in self.robots)

    @cached_property
    def known_models(self) -> dict[str, Model]:
        """The built-in models and the scenario's own, by name."""
        return models_with(self.models)

    @property
    def robot_model(self) -> Model:
        """The data of the kind of robot that `model` names."""
        return self.known_models[self.model]

    @cached_property
    def model_names(self) -> tuple[str, ...]:
        """Each robot's model: its own, or else the fleet's."""
        return tuple(robot.model or self.model for robot in self.robots)

    def model_of(self, robot: int) -> Model:
        """Give the kind of the robot at an index."""
        return self.known_models[self.model_names[robot]]

    def limits_of(self, robot: int) -> Limits:
        """Give what the drive of the robot at an index can do."""
        return self.limits_by_model[self.model_names[robot]]

    @cached_property
    def limits_by_model(self) -> dict[str, Limits]:
        """The limits of each model that is in the fleet. `limits` are those of `model`."""
        return {
            name: self.limits if name == self.model else stock_limits(self.known_models[name])
            for name in dict.fromkeys(self.model_names)
        }

    @cached_property
    def common_limits(self) -> Limits:
        """What every robot of the fleet can do."""
        return tightest(self.limits_by_model.values())

    @property
    def wheel_separation(self) -> float:
        """Metres between the two wheels."""
        return self.robot_model.wheel_separation

    def working_at(self, time: float) -> tuple[bool, ...]:
        """Say for each robot whether the timetable has it working."""
        failed = {
            failure.robot
            for failure in self.failures
            if failure.start <= time and (failure.end is None or time < failure.end)
        }
        return tuple(name not in failed for name in self.names)


SCENARIO = section_of(Scenario)
