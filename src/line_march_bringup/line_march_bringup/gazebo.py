"""Start Gazebo 11 on a world that already holds the scenario."""

from __future__ import annotations

import atexit
import math
import os
import shutil
import socket
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

from ament_index_python.packages import get_package_share_directory
from launch.actions import ExecuteProcess

from launch import Action
from line_march.errors import InputError
from line_march.scenario import Scenario, with_key
from line_march_bringup.arguments import Arguments
from line_march_bringup.groups import require
from line_march_bringup.processes import needed, process_options, shared
from line_march_bringup.world import GazeboWorld

_DEFAULT_PORT = 11345


def gazebo(arguments: Arguments) -> list[Action]:
    """Give the server and, if asked for, the window."""
    for package in ("gazebo_ros", "gazebo_plugins", "turtlebot3_gazebo"):
        require(package, "gazebo.launch.py, which is for Humble and Gazebo 11,")
    models = Path(get_package_share_directory("turtlebot3_gazebo"), "models")
    on_amcl = arguments["localization"] == "amcl"
    world = GazeboWorld(Path(arguments["world"] or shared("worlds", "floor.world")))
    world.add_scenario(
        _misplaced(arguments), models, lidar=arguments["lidar"] or on_amcl, encoders=on_amcl
    )
    world.limit_speed(arguments["speed"])
    _check_no_server_runs()

    scratch = Path(tempfile.mkdtemp(prefix="line_march-"))
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    world.save(scratch / "scenario.world")
    # One tick a period. Gazebo ticks on the first step after its interval, so aim a little short.
    clock_rate = 1.0 / max(arguments.scenario.period - world.step / 2, world.step / 2)

    paths = filter(None, [str(models), os.environ.get("GAZEBO_MODEL_PATH")])
    environment = {"GAZEBO_MODEL_PATH": os.pathsep.join(paths), "GAZEBO_MODEL_DATABASE_URI": ""}
    actions = [
        ExecuteProcess(
            cmd=[
                *("gzserver", str(scratch / "scenario.world")),
                *("--seed", str(arguments.scenario.seed % 2**32)),
                *("--server-plugin", "libgazebo_ros_init.so"),
                *("--server-plugin", "libgazebo_ros_factory.so"),
                *("--ros-args", "--param", f"publish_rate:={clock_rate:f}"),
                *("--log-level", "warn", "--"),
            ],
            additional_env=environment,
            name="gzserver",
            on_exit=needed("gzserver"),
            **process_options(),
        )
    ]
    if arguments["gui"]:
        actions.append(
            ExecuteProcess(
                cmd=["gzclient"], name="gzclient", additional_env=environment, **process_options()
            )
        )
    return actions


def _misplaced(arguments: Arguments) -> Scenario:
    """Give the scenario with the robots where they truly start."""
    scenario, error = arguments.scenario, arguments["start_error"]
    x, y, heading = scenario.robots[0].pose
    pose = [x - error * math.sin(heading), y + error * math.cos(heading), heading]
    try:
        return with_key(scenario, "robots[1].pose", pose) if error else scenario
    except InputError as refusal:
        raise InputError(f"start_error:={error:g} is wrong: {refusal}") from None


def _check_no_server_runs() -> None:
    """A second server would die without a word, and the nodes would drive the first one's."""
    port = urlsplit(os.environ.get("GAZEBO_MASTER_URI", "")).port or _DEFAULT_PORT
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", port))
        except OSError:
            raise InputError(
                f"port {port} is taken, most likely by another gzserver; end that one, or give "
                "this run its own GAZEBO_MASTER_URI and ROS_DOMAIN_ID"
            ) from None
