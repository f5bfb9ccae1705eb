"""Run one robot's marcher, beside `turtlebot3_bringup` in the same namespace."""

from line_march_bringup.arguments import Arguments
from line_march_bringup.groups import RESPAWN
from line_march_bringup.localization import amcl
from line_march_bringup.processes import describe, fleet_node

from launch import Action, LaunchDescription

PARAMETERS = [
    "localization",
    "pose_topic",
    "pose_frame",
    "max_deviation",
    "command_type",
    "scan_topic",
    "latency",
    "timeout",
    "station_timeout",
]


def processes(arguments: Arguments) -> list[Action]:
    parameters = {name: arguments[name] for name in PARAMETERS}
    return [
        *amcl(arguments, arguments["robot"], simulated=False),
        fleet_node("marcher_node", arguments, parameters, namespace=arguments["robot"], **RESPAWN),
    ]


def generate_launch_description() -> LaunchDescription:
    return describe(
        processes, ["scenario", "policy", "robot", *PARAMETERS, "tf_convention", "amcl_params"]
    )
