"""Run what a fleet of real robots needs once. Nothing moves before /line_march/start."""

from line_march_bringup.arguments import Arguments
from line_march_bringup.groups import station
from line_march_bringup.processes import describe
from line_march_bringup.security import with_keys_of
from line_march_ros.runtime.sros2_policy import STATION

from launch import Action, LaunchDescription


def processes(arguments: Arguments) -> list[Action]:
    return [*with_keys_of(STATION, arguments), *station(arguments, simulated=False)]


def generate_launch_description() -> LaunchDescription:
    names = ["scenario", "policy", "rviz", "record", "out", "timeout", "teleop_timeout", "keystore"]
    names += ["patience"]
    return describe(processes, names)
