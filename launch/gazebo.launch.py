"""Run a scenario in Gazebo 11, print its measures and end."""

from line_march_bringup.arguments import Arguments
from line_march_bringup.gazebo import gazebo
from line_march_bringup.groups import simulated_marchers, station
from line_march_bringup.processes import describe, has_display, room_for_a_fleet

from launch import Action, LaunchDescription


def processes(arguments: Arguments) -> list[Action]:
    return [
        *room_for_a_fleet(),
        *gazebo(arguments),
        *station(arguments, simulated=True, gazebo=True),
        *simulated_marchers(arguments, scan_topic="scan" if arguments["lidar"] else ""),
    ]


def generate_launch_description() -> LaunchDescription:
    names = ["scenario", "policy", "gui", "rviz", "record", "out", "speed", "lidar", "world"]
    return describe(processes, names, scenario="turtlebot3", gui=has_display())
