"""Start Nav2's AMCL for a robot. Its marcher gives it the map, the scans and its first pose."""

from __future__ import annotations

from pathlib import Path

from launch_ros.actions import Node
from line_march_ros.runtime import topics
from line_march_ros.runtime.isolation import without_shared_memory

from launch import Action
from line_march.errors import InputError
from line_march.geometry.planar import MAP_FRAME
from line_march_bringup.arguments import Arguments
from line_march_bringup.groups import RESPAWN, require
from line_march_bringup.processes import needed, process_options, shared


def amcl(arguments: Arguments, robot: str, *, simulated: bool) -> list[Action]:
    """Give the node, if the arguments ask for one."""
    if arguments["localization"] != "amcl":
        return []
    if arguments.has_scenario and arguments.scenario.map is None:
        raise InputError("localization:=amcl needs a scenario with a map")
    require("nav2_amcl", "localization:=amcl")
    own_file = arguments["amcl_params"]
    if own_file and not Path(own_file).is_file():
        raise InputError(f"amcl_params:={own_file} is wrong: there is no such file")
    is_prefixed = simulated or arguments["tf_convention"] == "prefixed"
    prefix = f"{robot}/" if is_prefixed else ""
    frames = {"odom_frame_id": f"{prefix}odom", "base_frame_id": f"{prefix}base_footprint"}
    wiring = {
        "use_sim_time": simulated,
        "global_frame_id": MAP_FRAME,
        "map_topic": topics.AMCL_MAP,
        "scan_topic": topics.AMCL_SCAN,
    }
    own_tf = [(f"/{name}", name) for name in (topics.TF, topics.STATIC_TF)]
    options = {"on_exit": needed(f"{robot}'s AMCL")} if simulated else RESPAWN
    files = [str(shared("config", "amcl.yaml")), *filter(None, [own_file])]
    return [
        Node(
            package="nav2_amcl",
            executable="amcl",
            namespace=robot,
            exec_name=f"{robot}_amcl",
            parameters=[frames, *files, wiring],
            remappings=[] if is_prefixed else own_tf,
            additional_env={} if simulated else without_shared_memory(),
            ros_arguments=["--log-level", "warn"],
            **process_options(**options),
        )
    ]
