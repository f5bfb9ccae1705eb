"""Start the Gazebo that is installed, on a world that already holds the scenario."""

from __future__ import annotations

import math
from pathlib import Path

from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes
from launch.actions import ExecuteProcess
from launch.logging import launch_config
from launch_ros.actions import Node

from launch import Action
from line_march.errors import InputError
from line_march.scenario import Scenario, with_key
from line_march.scenario.checks import require_starts
from line_march_bringup.arguments import Arguments
from line_march_bringup.backends import choose_backend
from line_march_bringup.backends.backend import Program, Staging
from line_march_bringup.processes import (
    fleet_node,
    needed,
    process_options,
    scratch_folder,
    shared,
    typed,
)
from line_march_bringup.world import GazeboWorld


def gazebo(arguments: Arguments) -> list[Action]:
    """Give the server, what connects it to ROS and paces it and, if asked for, the window."""
    kind = choose_backend(arguments["backend"], get_packages_with_prefixes())
    on_amcl = arguments["localization"] == "amcl"
    backend = kind(
        Staging(
            _misplaced(arguments),
            Path(get_package_share_directory("turtlebot3_gazebo"), "models"),
            speed=arguments["speed"],
            lidar=arguments["lidar"] or on_amcl or bool(arguments.scenario.people),
            encoders=on_amcl,
            gui=arguments["gui"],
            render_engine=arguments["render_engine"],
        )
    )
    world = GazeboWorld(Path(arguments["world"] or shared("worlds", kind.floor)), backend)
    scratch = scratch_folder()
    world.save(scratch / "scenario.world")
    programs = backend.programs(scratch / "scenario.world", world.step)
    pace = {"use_sim_time": True, "backend": kind.name, "world": world.name}
    return [*map(_start, programs), fleet_node("pace_node", arguments, pace)]


def _start(program: Program) -> Action:
    if words := program.harmless_warning:
        launch_config.get_screen_handler().addFilter(lambda line: words not in line.getMessage())
    options = process_options(
        additional_env=dict(program.environment),
        on_exit=needed(program.name, program.crash_hint) if program.is_needed else None,
        output="log" if program.is_chatty else "screen",
    )
    if not program.package:
        return ExecuteProcess(cmd=list(program.words), name=program.name, **options)
    return Node(
        package=program.package,
        executable=program.words[0],
        arguments=list(program.words[1:]),
        exec_name=program.name,
        parameters=[typed(program.parameters)],
        **options,
    )


def _misplaced(arguments: Arguments) -> Scenario:
    """Give the scenario with the robots where they truly start."""
    scenario, error = arguments.scenario, arguments["start_error"]
    require_starts(scenario, "a simulation")
    x, y, heading = scenario.starts[0]
    pose = [x - error * math.sin(heading), y + error * math.cos(heading), heading]
    try:
        return with_key(scenario, "robots[1].pose", pose) if error else scenario
    except InputError as refusal:
        raise InputError(f"start_error:={error:g} is wrong: {refusal}") from None
