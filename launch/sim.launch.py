"""Run a scenario on the built-in simulator behind Gazebo's topics, print its measures and end."""

from line_march_bringup.arguments import Arguments
from line_march_bringup.groups import simulated_marchers, station
from line_march_bringup.processes import describe, fleet_node, room_for_a_fleet

from launch import Action, LaunchDescription
from line_march.scenario.checks import require_starts


def processes(arguments: Arguments) -> list[Action]:
    require_starts(arguments.scenario, "a simulation")
    return [
        *room_for_a_fleet(),
        fleet_node("sim_node", arguments, {"speed": arguments["speed"]}),
        *station(arguments, simulated=True, window=arguments["gui"]),
        *simulated_marchers(arguments),
    ]


def generate_launch_description() -> LaunchDescription:
    names = [
        "scenario",
        "policy",
        "gui",
        "rviz",
        "record",
        "out",
        "speed",
        "teleop_timeout",
        "patience",
    ]
    return describe(processes, names, scenario="turtlebot3")
