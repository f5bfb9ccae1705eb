"""The groups of processes that the launch files are made of."""

from __future__ import annotations

import os
import uuid

from ament_index_python.packages import PackageNotFoundError, get_package_prefix
from launch.actions import ExecuteProcess
from launch_ros.actions import Node
from line_march_ros.runtime import topics
from line_march_ros.runtime.gazebo_names import body_namespace

from launch import Action
from line_march.analysis.output.folder import BAG
from line_march.errors import InputError
from line_march.scenario import MissionKind
from line_march_bringup.arguments import Arguments
from line_march_bringup.ending import SECONDS_TO_SAVE
from line_march_bringup.processes import (
    end_with_the_scenario,
    fleet_node,
    needed,
    process_options,
    scratch_folder,
    shared,
)
from line_march_bringup.rviz_view import fitted

RESPAWN = {"respawn": True, "respawn_delay": 1.0}
_BEFORE_TOPICS_FLAG = ("humble", "iron")
_RECORDED_OF_ROBOTS = (
    *(topics.TF, topics.STATIC_TF),
    *(topics.POSE, topics.AMCL_POSE, topics.GROUND_TRUTH),
)


def require(package: str, purpose: str) -> None:
    """Refuse early, and in plain words, where an optional package is missing."""
    try:
        get_package_prefix(package)
    except PackageNotFoundError:
        raise InputError(f"{purpose} needs the package {package}, which is not installed") from None


def simulated_marchers(
    arguments: Arguments, scan_topic: str = "", localization: str = "world"
) -> list[Action]:
    """One marcher per robot. None needs a guard, as the loss of one ends the simulation."""
    parameters = {
        "use_sim_time": True,
        "localization": localization,
        "latency": 0.0,
        "guard": False,
        "scan_topic": topics.SCAN if arguments.scenario.people else scan_topic,
    }
    return [
        fleet_node("marcher_node", arguments, parameters, namespace=name)
        for name in arguments.scenario.names
    ]


def station(
    arguments: Arguments,
    *,
    simulated: bool,
    gazebo: bool = False,
    window: bool = False,
    truth: str = topics.ODOMETRY,
) -> list[Action]:
    """All that runs once per fleet. On hardware, a node that dies is started again.

    A simulation is judged by each robot's topic `truth`.
    """
    scenario = arguments.scenario
    common: dict[str, object] = {"use_sim_time": simulated}
    if not simulated:
        common["run"] = uuid.uuid4().hex
    nodes: dict[str, dict[str, object]] = {
        "supervisor_node": {"autostart": simulated, "teleop_timeout": arguments["teleop_timeout"]},
        "failure_injector": {},
    }
    if scenario.coordination == "centralized":
        nodes["chain_coordinator"] = {} if simulated else {"timeout": arguments["timeout"]}
    if scenario.march.kind in (MissionKind.ROUTE, MissionKind.OPERATOR):
        nodes["trip_node"] = {"patience": arguments["patience"]}
    if scenario.obstacles:
        nodes["obstacle_node"] = {"gazebo": gazebo}
    if scenario.people and gazebo:
        nodes["people_node"] = {"pose_topic": truth}
    options = {} if simulated else RESPAWN
    actions = [
        fleet_node(name, arguments, {**common, **own}, **options) for name, own in nodes.items()
    ]
    actions.append(
        fleet_node(
            "monitor_node",
            arguments,
            {**common, "out": arguments["out"], "pose_topic": truth if simulated else ""},
            on_exit=end_with_the_scenario,
            sigterm_timeout=str(SECONDS_TO_SAVE),
        )
    )
    if arguments["rviz"] or window:
        actions += _rviz(arguments, common)
    if arguments["record"]:
        actions.insert(0, _recorder(arguments, simulated=simulated))
    return actions


def _rviz(arguments: Arguments, common: dict[str, object]) -> list[Action]:
    require("rviz2", "showing the fleet in RViz")
    file, configuration = scratch_folder() / "line_march.rviz", shared("config", "line_march.rviz")
    file.write_text(fitted(configuration.read_text("utf-8"), arguments.scenario), "utf-8")
    return [
        fleet_node("markers_node", arguments, common, **RESPAWN),
        Node(
            package="rviz2",
            executable="rviz2",
            exec_name="rviz",
            arguments=["--display-config", str(file)],
            parameters=[{"use_sim_time": common["use_sim_time"]}],
            **process_options(output="log"),
        ),
    ]


def _recorder(arguments: Arguments, *, simulated: bool) -> Action:
    require("ros2bag", "record:=true")
    scenario = arguments.scenario
    names = [topics.SCENARIO, topics.FRAMES, topics.CHAIN, topics.OBSTACLES, topics.ORDERS]
    names += [topics.LEGS, topics.ROUTE, topics.MAP, topics.TRACKS, topics.PEOPLE_FRAMES]
    names += [topics.FAILURES, topics.STEERING, topics.DIAGNOSTICS, topics.DEVIATIONS, topics.SEEN]
    names += [topics.GOAL, topics.PATH, topics.ANSWER, f"/{topics.TF}", f"/{topics.STATIC_TF}"]
    for index, robot in enumerate(scenario.names):
        model = scenario.model_of(index)
        own = (model.odometry_topic, model.command_topic, *_RECORDED_OF_ROBOTS)
        names += [f"/{robot}/{topic}" for topic in own]
    if simulated:
        names.append(topics.CLOCK)
        names += [f"{body_namespace(each.name)}/{topics.ODOMETRY}" for each in scenario.obstacles]
    return ExecuteProcess(
        cmd=[
            *("ros2", "bag", "record", "--output", os.path.join(arguments["out"], BAG)),
            *("--qos-profile-overrides-path", str(shared("config", "record_qos.yaml"))),
            *("--log-level", "warn"),
            # Humble has no such flag, and the releases after Jazzy insist on it.
            *([] if os.environ.get("ROS_DISTRO") in _BEFORE_TOPICS_FLAG else ["--topics"]),
            *names,
        ],
        name="recorder",
        on_exit=needed("ros2 bag record"),
        sigterm_timeout=str(SECONDS_TO_SAVE),
        # Any signal but SIGINT ends it without the bag's metadata.
        **process_options(sheltered=True),
    )
