"""All nodes in one process, or in a few, against `sim_node`, as fast as they go.

`line-march run --ros` starts this, and measures the frames that it sends back.
"""

from __future__ import annotations

import argparse
import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable
from functools import partial
from multiprocessing import connection
from multiprocessing.process import BaseProcess
from typing import Any

from rclpy.parameter import Parameter

from line_march.analysis.measures.trajectory import Trajectory
from line_march.scenario import load_scenario
from line_march_ros.nodes.chain_coordinator import ChainCoordinator
from line_march_ros.nodes.failure_injector import FailureInjector
from line_march_ros.nodes.marcher_node import MarcherNode
from line_march_ros.nodes.monitor_node import MonitorNode
from line_march_ros.nodes.obstacle_node import ObstacleNode
from line_march_ros.nodes.sim_node import SimNode
from line_march_ros.nodes.supervisor_node import SupervisorNode
from line_march_ros.runtime.isolation import private_domain
from line_march_ros.runtime.node import FleetNode, run_nodes
from line_march_ros.runtime.topics import SCAN


def _options(source: str, policy: str, **settings: Any) -> dict[str, Any]:
    settings = {"scenario": source, "policy": policy, "use_sim_time": True, **settings}
    overrides = [Parameter(name, value=value) for name, value in settings.items()]
    return {"parameter_overrides": overrides, "enable_rosout": False}


def _marchers(source: str, policy: str, share: slice) -> list[FleetNode]:
    scenario = load_scenario(source)
    own = {"localization": "world", "guard": False, "scan_topic": SCAN * bool(scenario.people)}
    return [
        MarcherNode(namespace=name, **_options(source, policy, **own))
        for name in scenario.names[share]
    ]


def compose(
    source: str, on_frames: Callable[[Trajectory], None] | None, policy: str = "", jobs: int = 1
) -> list[FleetNode]:
    """Make the nodes for a scenario, with the last share of the marchers if there are several."""
    options = partial(_options, source, policy)
    simulator = SimNode(awaits_commands=jobs > 1, **options(use_sim_time=False, speed=0.0))
    scenario = simulator.scenario
    nodes = [simulator, MonitorNode(on_frames, **options()), FailureInjector(**options())]
    nodes += _marchers(source, policy, slice(jobs - 1, None, jobs))
    if scenario.obstacles:
        nodes.append(ObstacleNode(**options()))
    if scenario.coordination == "centralized":
        nodes.append(ChainCoordinator(**options()))
    return [*nodes, SupervisorNode(**options(autostart=True))]


def _end_with(process: BaseProcess | None) -> None:
    """End this process when another does, as half a fleet would wait for ever."""

    def wait() -> None:
        assert process is not None
        connection.wait([process.sentinel])
        os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=wait, daemon=True).start()


def _run_share(source: str, policy: str, share: slice) -> None:
    _end_with(multiprocessing.parent_process())
    run_nodes(partial(_marchers, source, policy, share), [])


def _start_shares(source: str, policy: str, jobs: int) -> None:
    """Fork before ROS starts its threads. That also saves importing everything again."""
    fork = multiprocessing.get_context("fork")
    others = [
        fork.Process(target=_run_share, args=(source, policy, slice(n, None, jobs)), daemon=True)
        for n in range(jobs - 1)
    ]
    for process in others:
        process.start()
    for process in others:
        _end_with(process)


def main() -> None:
    """Run a scenario."""
    parser = argparse.ArgumentParser(description="Run a scenario on the nodes.")
    parser.add_argument("scenario", help="a path or a shipped name")
    parser.add_argument(
        "--frames-fd", type=int, help="send pickled frames to this descriptor; print no measures"
    )
    parser.add_argument("--policy", default="", help="in place of the scenario's")
    parser.add_argument("--jobs", type=int, default=1, help="processes; no more than robots")
    args = parser.parse_args()
    pipe = None if args.frames_fd is None else os.fdopen(args.frames_fd, "wb")

    def send(frames: Trajectory) -> None:
        assert pipe is not None
        pickle.dump(frames, pipe)
        pipe.flush()

    with private_domain():
        _start_shares(args.scenario, args.policy, args.jobs)
        on_frames = send if pipe else None
        run_nodes(partial(compose, args.scenario, on_frames, args.policy, args.jobs), [])


if __name__ == "__main__":
    main()
