"""Run what a fleet of real robots needs once. Nothing moves before /line_march/start."""

from line_march_bringup.arguments import Arguments
from line_march_bringup.groups import station
from line_march_bringup.processes import describe

from launch import Action, LaunchDescription


def processes(arguments: Arguments) -> list[Action]:
    return station(arguments, simulated=False)


def generate_launch_description() -> LaunchDescription:
    return describe(
        processes, ["scenario", "policy", "rviz", "record", "out", "timeout", "teleop_timeout"]
    )
