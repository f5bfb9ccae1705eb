"""How a launch reads its arguments, starts its processes and ends."""

from __future__ import annotations

import atexit
import os
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument, OpaqueFunction, SetEnvironmentVariable, Shutdown
from launch.logging import get_logger
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from line_march_ros.runtime.isolation import claim_domain, with_shared_memory
from line_march_ros.runtime.parameters import Setting

from launch import Action, LaunchContext, LaunchDescription
from line_march.scenario import scenario_warnings
from line_march_bringup.arguments import ARGUMENTS, Arguments, as_text
from line_march_bringup.ending import OrderlyEnd


class LaunchFailed(Exception):
    """Ends `ros2 launch` with one line and status 1; nothing else makes it report a failure."""


def describe(
    make: Callable[[Arguments], list[Action]],
    names: Sequence[str],
    narrowed: Sequence[Setting] = (),
    **defaults: object,
) -> LaunchDescription:
    """Declare the named arguments, and launch what `make` builds from their values.

    `narrowed` are arguments that take other values in this launch file than elsewhere.
    """
    settings = {**ARGUMENTS, **{each.name: each for each in narrowed}}

    def start(context: LaunchContext) -> list[Action]:
        arguments = Arguments(
            {name: context.launch_configurations[name] for name in names}, settings
        )
        for warning in scenario_warnings(arguments.scenario) if arguments.has_scenario else ():
            get_logger().warning(warning)
        return [*OrderlyEnd().install(), *make(arguments)]

    declarations = [
        DeclareLaunchArgument(
            name,
            default_value=as_text(defaults.get(name, settings[name].default)),
            description=f"{settings[name].meaning} Takes {settings[name].allowed}.",
        )
        for name in names
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=start)])


def shared(*parts: str) -> Path:
    """Find an installed file of this package."""
    return Path(get_package_share_directory("line_march_bringup"), *parts)


def scratch_folder() -> Path:
    """Make a folder that lasts as long as the launch."""
    folder = Path(tempfile.mkdtemp(prefix="line_march-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def process_options(*, sheltered: bool = False, **options: Any) -> dict[str, Any]:
    """Give the options that every process gets. If `sheltered`, only the launch signals it."""
    prefix = None
    if shutil.which("setpriv"):
        # `ros2 launch` leaves its children running when it is killed.
        prefix = ("setsid " if sheltered else "") + "setpriv --pdeathsig INT"
    return {"output": "screen", "prefix": prefix, **options}


def needed(what: str, crash_hint: str = "") -> Callable[[Any, LaunchContext], None]:
    """Make an `on_exit` handler for a process without which the run is worthless."""

    def on_exit(event: Any, context: LaunchContext) -> None:
        if not context.is_shutdown:
            hint = f". {crash_hint}" if crash_hint and event.returncode else ""
            raise LaunchFailed(f"{what} ended early, with status {event.returncode}{hint}")

    return on_exit


def end_with_the_scenario(event: Any, context: LaunchContext) -> Action | None:
    """Handle the monitor's exit."""
    if event.returncode == 1:
        raise LaunchFailed("monitor_node reports a broken safety distance, or an error: see above")
    # After Ctrl-C a status may be that of a second signal, which came when all was saved.
    if context.is_shutdown:
        return None
    if event.returncode == 3:
        raise LaunchFailed("the fleet never moved: the table above says why")
    if event.returncode:
        raise LaunchFailed(f"monitor_node ended with status {event.returncode}")
    return Shutdown(reason="the scenario is over")


def fleet_node(
    executable: str, arguments: Arguments, parameters: Mapping[str, object], **options: Any
) -> Node:
    """Start a node of line_march_ros. Unless told otherwise, its exit ends the launch."""
    if not options.get("respawn"):
        options.setdefault(
            "on_exit", needed(f"{options.get('namespace', '')} {executable}".strip())
        )
    values = {"scenario": arguments["scenario"], "policy": arguments["policy"], **parameters}
    return Node(
        package="line_march_ros",
        executable=executable,
        exec_name=options.get("namespace", executable),
        parameters=[typed(values)],
        # NumPy's idle threads would otherwise spin in every one of these processes.
        additional_env={"OPENBLAS_NUM_THREADS": "1"},
        **process_options(**options),
    )


def typed(values: Mapping[str, object]) -> dict[str, Any]:
    """State each parameter's type. Without it, text such as "2024" or "on" is read as YAML."""
    return {name: ParameterValue(value, value_type=type(value)) for name, value in values.items()}


def has_display() -> bool:
    """Tell whether a window could open."""
    return bool(os.environ.get("DISPLAY"))


def room_for_a_fleet() -> list[Action]:
    """Claim the ROS domain for one simulation, and set DDS up for many processes on a computer."""
    atexit.register(claim_domain().close)
    variables = with_shared_memory()
    if not os.environ.get("CYCLONEDDS_URI"):
        variables["CYCLONEDDS_URI"] = f"file://{shared('config', 'cyclonedds.xml')}"
    return [SetEnvironmentVariable(name, value) for name, value in variables.items()]
