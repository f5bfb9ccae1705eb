"""The keys that describe what surrounds the robots' programs in a simulation, and what happens."""

from __future__ import annotations

from dataclasses import dataclass

from line_march.scenario.ceilings import MAX_WAYPOINTS
from line_march.scenario.drives import POSITIVE, ModelName
from line_march.scenario.kinds import Choice, Name, Names, Number, Numbers, Vector, Waypoints, Whole
from line_march.scenario.sections import Default, key, optional_key, usual_key

TIME = Number(0, 1e9)
# Room for UTM coordinates.
COORDINATE = Number(-1e7, 1e7)
POINT = Vector(("x", "y"), COORDINATE)
HEADING = Number(-7, 7)
WAYPOINT = Vector(
    ("x", "y"),
    COORDINATE,
    "a waypoint takes no heading, as the line faces along its way; for the last one, give "
    "the key heading",
)
TIMEOUT = 0.35
TURTLEBOT3_LATENCY = 0.09
"""Its wheels' positions are published one 50 ms tick late, after two 20 ms firmware loops."""

WHEEL_FAULTS = ("odometry_stopped", "odometry_nan", "wheels_stuck")
SENSOR_FAULTS = (
    "odometry_reset",
    "wrong_frame",
    "pose_shifted",
    "pose_wild",
    "lidar_blind",
    "pose_frozen",
    "lidar_nonsense",
    "carried",
    "put_on_mark",
)
STATION_PARTS = ("coordinator", "supervisor", "station")
"""What an event can name besides a robot. The last is the whole computer."""
EVENT_KEYS = {
    "goal": ("points",),
    "path": ("points",),
    "march": ("points", "waits?", "heading?"),
    "cancel": (),
    "teleop": ("twist", "until"),
    "stop": (),
    "start": (),
    "kill": ("who", "until?"),
    "freeze": ("who", "until?"),
    "split": ("who", "until?"),
    "fault": ("who", "fault", "until?"),
    "carry": ("who", "points?"),
    "initial_pose": ("who",),
    "new_run": (),
    "end": (),
}
"""The keys that each kind of event takes. Those with a question mark may be left out."""


@dataclass(frozen=True)
class LidarModel:
    """A kind of lidar."""

    name: str = key(Name(), Default.REQUIRED, "", "What `world.lidar` calls it.")
    rays: int = usual_key(Whole(8, 10_000), 360, "", "Rays in one turn.")
    rate: float = usual_key(Number(2, 50), 5.0, "Hz", "Turns in a second.")
    nearest: float = usual_key(Number(0, 10), 0.12, "m", "It sees nothing that is nearer.")
    range_min: float = usual_key(Number(0, 10), 0.12, "m", "What its driver states for that.")
    range_max: float = usual_key(POSITIVE, 3.5, "m", "It sees nothing that is further.")
    noise: float = usual_key(Number(0, 1), 0.01, "m", "Standard deviation of a range.")
    no_echo: str = usual_key(Choice(("zero", "inf")), "zero", "", "The range of a ray with no hit.")


LIDARS = {
    each.name: each
    for each in (
        LidarModel("lds01"),
        LidarModel("lds02", nearest=0.16, range_min=0.0, range_max=8.0),
        LidarModel("lds03", rays=400, rate=10.0, nearest=0.15, range_min=0.1, range_max=12.0),
        LidarModel(
            "rplidar_a1", rate=5.5, nearest=0.15, range_min=0.15, range_max=12.0, no_echo="inf"
        ),
    )
}


@dataclass(frozen=True)
class World:
    """The bases, sensors and network. The defaults are those of a lab with TurtleBot3s."""

    poses: str = usual_key(
        Choice(("mocap", "odometry", "amcl", "tf", "exact")),
        "mocap",
        "",
        "Where the robots get their poses. With `exact`, the odometry is the true pose.",
    )
    amcl_error: float = usual_key(
        Number(0, 1), 0.017, "m", "Standard deviation of AMCL's error in x and in y."
    )
    lidar: str | None = optional_key(
        ModelName(("stock", *LIDARS), "lidars"),
        "",
        "Each robot's lidar. `stock` is its model's own, which `poses: amcl` implies.",
    )
    mates_seen: float = usual_key(
        Number(0, 1), 0.5, "", "The chance that a lidar's plane meets a TurtleBot3 at all."
    )
    latency: float = usual_key(Number(0, 1), TURTLEBOT3_LATENCY, "s", "How late the odometry is.")
    drift: float = usual_key(
        Number(0, 0.5), 0.002, "m/m, rad/m", "The largest error of a robot's odometry."
    )
    gyro_drift: float = usual_key(
        Number(0, 0.1), 0.0, "rad/s", "Drift of its heading, to the left and the right by turns."
    )
    clock_skew: float = usual_key(
        Number(0, 86400), 7.0, "s", "How far each robot's clock is ahead of the one before."
    )
    network_delay: float = usual_key(
        Number(0, 10), 0.004, "s", "The time that a message takes to another computer."
    )
    network_jitter: float = usual_key(
        Number(0, 10), 0.003, "s", "How much that varies, either way. It can reorder messages."
    )
    network_loss: float = usual_key(Number(0, 1), 0.005, "", "The share of messages that is lost.")
    planning_time: float = usual_key(Number(0, 100), 0.3, "s", "The time that one plan takes.")
    timeout: float = usual_key(Number(0.1, 5), TIMEOUT, "s", "The nodes' parameter `timeout`.")
    station_timeout: float = usual_key(
        Number(0, 60), 0.0, "s", "The marchers' parameter `station_timeout`."
    )


@dataclass(frozen=True)
class TimedEvent:
    """Something that the operator does, or that goes wrong."""

    at: float = key(TIME, Default.REQUIRED, "s", "When it happens, after the first start.")
    do: str = key(Choice(tuple(EVENT_KEYS)), Default.REQUIRED, "", "[What happens](onboard.md).")
    until: float | None = optional_key(TIME, "s", "When it is over; `none` is never.")
    who: tuple[str, ...] | None = optional_key(
        Names(), "", "Robots, `coordinator`, `supervisor`, or the whole `station`."
    )
    points: tuple[tuple[float, float], ...] | None = optional_key(
        Waypoints(WAYPOINT, MAX_WAYPOINTS), "m", "The goal, the path, or where robots are carried."
    )
    twist: tuple[float, float] | None = optional_key(
        Vector(("linear", "angular"), Number(-1e4, 1e4)), "m/s, rad/s", "What teleop sends."
    )
    fault: str | None = optional_key(Choice(WHEEL_FAULTS + SENSOR_FAULTS), "", "What breaks.")
    waits: tuple[float, ...] | None = optional_key(
        Numbers(TIME, MAX_WAYPOINTS), "s", "How long the line stands at each of the points."
    )
    heading: float | None = optional_key(HEADING, "rad", "The direction that the line parks along.")
