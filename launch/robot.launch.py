"""Run one robot's marcher, beside its base's driver in the same namespace.

The marcher ends with each run, and is started again for the next.
"""

from line_march_bringup.arguments import Arguments
from line_march_bringup.groups import RESPAWN
from line_march_bringup.localization import amcl
from line_march_bringup.processes import describe, fleet_node
from line_march_bringup.security import with_keys_of
from line_march_ros.runtime.sros2_policy import robot_enclave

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
        *with_keys_of(robot_enclave(arguments["robot"]), arguments),
        *amcl(arguments, arguments["robot"], simulated=False),
        fleet_node("marcher_node", arguments, parameters, namespace=arguments["robot"], **RESPAWN),
    ]


def generate_launch_description() -> LaunchDescription:
    names = ["scenario", "policy", "robot", *PARAMETERS, "tf_convention", "amcl_params", "keystore"]
    return describe(processes, names)
