"""Every node parameter, once. The table in the manual is generated from here."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from line_march.errors import InputError
from line_march.fleet.teleop import TELEOP_TIMEOUT
from line_march.fleet.trip_messages import PATIENCE
from line_march.robot.localization.certainty import MAX_DEVIATION
from line_march.scenario.world_keys import TIMEOUT, TURTLEBOT3_LATENCY


class Setting(NamedTuple):
    """A parameter. Its type is that of its default."""

    name: str
    default: str | bool | float
    meaning: str
    choices: tuple[str, ...] = ()
    bounds: tuple[float, float] = (-math.inf, math.inf)

    @property
    def allowed(self) -> str:
        """The values that it takes, in words."""
        if isinstance(self.default, bool):
            return "true or false"
        if isinstance(self.default, float):
            return f"a number from {self.bounds[0]:g} to {self.bounds[1]:g}"
        return ", ".join(choice or '""' for choice in self.choices) or "text"

    def read(self, value: Any) -> Any:
        """Check a value. The command line makes an integer of `speed:=2`, which is as good."""
        if isinstance(self.default, float):
            if type(value) in (int, float) and self.bounds[0] <= value <= self.bounds[1]:
                return float(value)
        elif type(value) is type(self.default) and (not self.choices or value in self.choices):
            return value
        raise InputError(f"parameter {self.name} is {value!r}; it takes {self.allowed}")


COMMON = (
    Setting(
        "scenario",
        "",
        "The scenario: a path or a shipped name. A marcher without one takes the base station's.",
    ),
    Setting("policy", "", "Replaces the scenario's policy: a name, or a .py file with your own."),
    Setting(
        "run",
        "",
        "Tells one launch of the base station from the next. With it, `supervisor_node` calls "
        "the robots to its run.",
    ),
)

_TIMEOUT = Setting(
    "timeout",
    TIMEOUT,
    "Seconds after which input is stale and a robot silent; at least four periods are used. "
    "Give all nodes the same.",
    bounds=(0.1, 5.0),
)

SETTINGS: dict[str, tuple[Setting, ...]] = {
    "marcher_node": (
        Setting(
            "localization",
            "anchored",
            "`anchored`: the first odometry is the scenario's pose. `world`: odometry is in the "
            "world frame. `external`: poses come from `pose_topic`, and odometry bridges them. "
            "`tf`: they come from TF. `amcl`: they come from an AMCL that the marcher looks after.",
            ("anchored", "world", "external", "tf", "amcl"),
        ),
        Setting("pose_topic", "pose", "A `PoseStamped` or `PoseWithCovarianceStamped` topic."),
        Setting(
            "pose_frame",
            "",
            "The frame that poses must be in. If empty, any but a robot's; "
            "with `tf`, `map` or `world`.",
        ),
        Setting(
            "max_deviation",
            MAX_DEVIATION,
            "The robot stands while its pose states a standard deviation of more metres than "
            "this. It slows down from a quarter of it.",
            bounds=(0.01, 100.0),
        ),
        Setting(
            "latency",
            TURTLEBOT3_LATENCY,
            "Seconds that the base adds between a command and the odometry that shows it. Not "
            "used with `world` in simulated time.",
            bounds=(0.0, 1.0),
        ),
        Setting(
            "command_type",
            "auto",
            "`Twist` or `TwistStamped`; `auto` follows the base's subscription.",
            ("auto", "twist", "stamped"),
        ),
        Setting(
            "scan_topic",
            "",
            "A `LaserScan` topic whose hits are obstacles. If empty, none; with `amcl`, `scan`.",
        ),
        Setting("guard", True, "Start a process that stops the robot if this one dies or hangs."),
        Setting(
            "station_timeout",
            0.0,
            "Seconds without a word from `supervisor_node` after which the robot stands; at least "
            "`timeout` is used. With 0 it does not need the supervisor.",
            bounds=(0.0, 60.0),
        ),
        _TIMEOUT,
    ),
    "chain_coordinator": (_TIMEOUT,),
    "supervisor_node": (
        Setting("autostart", False, "Begin once all robots are ready, without `start`."),
        Setting(
            "teleop_timeout",
            TELEOP_TIMEOUT,
            "Seconds for which teleop's last command drives the head, in a scenario with `speed`.",
            bounds=(0.1, 3600.0),
        ),
    ),
    "trip_node": (
        Setting(
            "patience",
            PATIENCE,
            "Seconds without progress after which a goal fails, unless it says otherwise.",
            bounds=(0.1, 1e6),
        ),
    ),
    "obstacle_node": (Setting("gazebo", False, "Move the obstacles' bodies in Gazebo."),),
    "people_node": (
        Setting("pose_topic", "odom", "Each robot's topic with its true pose, which people see."),
    ),
    "clock_node": (
        Setting(
            "interval",
            0.05,
            "The least simulated seconds between two ticks of `/clock`.",
            bounds=(0.0, 60.0),
        ),
        Setting("begin", 0.0, "The simulated time of the first tick.", bounds=(0.0, 3600.0)),
    ),
    "pace_node": (
        Setting("backend", "classic", "The Gazebo that is to wait.", ("classic", "harmonic")),
        Setting("world", "default", "The name of Harmonic's world."),
    ),
    "monitor_node": (
        Setting("out", "", "The folder for the run's files; none are written if empty."),
        Setting("report", True, "Write `report.html`."),
        Setting("csv", False, "Write `trajectory.csv`."),
        Setting(
            "pose_topic",
            "odom",
            "Each robot's `Odometry` in the world frame. If empty, the poses that the marchers "
            "report are measured. With any other than `odom`, their errors are measured too.",
        ),
    ),
    "sim_node": (
        Setting("clock", True, "Publish `/clock`, and wait at each step for the commands."),
        Setting(
            "speed",
            1.0,
            "With `clock`, the most simulated seconds per second; 0 is no limit.",
            bounds=(0.0, 1000.0),
        ),
        Setting("hardware", False, "Behave as TurtleBot3s do: odometry from zero, at 20 Hz."),
        Setting("command_type", "twist", "What the bases subscribe to.", ("twist", "stamped")),
        Setting(
            "drift",
            0.002,
            "With `hardware`, the odometry's largest error: metres, and radians, per metre.",
            bounds=(0.0, 0.5),
        ),
        Setting(
            "clock_skew",
            0.0,
            "With `hardware`, the seconds by which each robot's clock is ahead of the one before. "
            "Motion capture has the first robot's.",
            bounds=(0.0, 86400.0),
        ),
        Setting(
            "gyro_drift",
            0.0,
            "With `hardware`, the rad/s by which the odometry's heading drifts, also at rest: to "
            "the left and to the right by turns.",
            bounds=(0.0, 0.1),
        ),
        Setting(
            "latency",
            TURTLEBOT3_LATENCY,
            "With `hardware`, the seconds by which the odometry is late.",
            bounds=(0.0, 1.0),
        ),
        Setting("amcl", False, "With `hardware`, publish `amcl_pose` as AMCL does."),
        Setting(
            "amcl_deviation",
            0.0,
            "With `amcl`, the standard deviation that its poses state, in metres.",
            bounds=(0.0, 100.0),
        ),
        Setting(
            "tf",
            "",
            "With `hardware`, publish TF with `prefixed` frames on `/tf`, or `namespaced` on each "
            "robot's own topic. With `amcl`, also the transform from `map`.",
            ("", "prefixed", "namespaced"),
        ),
        Setting(
            "lidar_turn",
            0.0,
            "With `lidar`, the radians by which it is turned from the model's place.",
            bounds=(-7, 7),
        ),
        Setting("lidar", False, "With `hardware`, publish the `scan` of an LDS-01."),
        Setting("zero_stamps", False, "With `hardware`, leave the robots' stamps at zero."),
        Setting("best_effort", False, "With `hardware`, publish best effort, not reliably."),
    ),
}


def reference() -> str:
    """Write the table of all parameters, in Markdown."""
    lines = ["| node | parameter | default | values | meaning |", "| --- " * 5 + "|"]
    for node, settings in {"all": COMMON, **SETTINGS}.items():
        for each in settings:
            default = str(each.default).lower() or '""'
            lines.append(
                f"| {node} | `{each.name}` | `{default}` | {each.allowed} | {each.meaning} |"
            )
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(reference(), end="")
