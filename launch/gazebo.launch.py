"""Run a scenario in Gazebo 11 or Harmonic, print its measures and end."""

from line_march_bringup.arguments import Arguments
from line_march_bringup.gazebo import gazebo
from line_march_bringup.groups import simulated_marchers, station
from line_march_bringup.localization import amcl
from line_march_bringup.processes import describe, has_display, room_for_a_fleet
from line_march_ros.runtime import topics
from line_march_ros.runtime.parameters import Setting

from launch import Action, LaunchDescription

LOCALIZATION = Setting(
    "localization",
    "world",
    "`world`: the robots know their true poses. `amcl`: they have wheel odometry, lidars and AMCL.",
    ("world", "amcl"),
)


def processes(arguments: Arguments) -> list[Action]:
    mode, names = arguments["localization"], arguments.scenario.names
    localizers = [node for name in names for node in amcl(arguments, name, simulated=True)]
    truth = topics.GROUND_TRUTH if localizers else topics.ODOMETRY
    simulator = gazebo(arguments)
    return [
        *room_for_a_fleet(),
        *simulator,
        *localizers,
        *station(arguments, simulated=True, gazebo=True, truth=truth),
        *simulated_marchers(arguments, topics.SCAN if arguments["lidar"] else "", mode),
    ]


def generate_launch_description() -> LaunchDescription:
    names = ["scenario", "policy", "gui", "rviz", "record", "out", "speed", "lidar", "world"]
    names += ["localization", "amcl_params", "start_error", "teleop_timeout", "patience"]
    names += ["backend", "render_engine"]
    return describe(processes, names, [LOCALIZATION], scenario="turtlebot3", gui=has_display())
