"""All nodes in one process, against `sim_node`, as fast as they go.

`line-march run --ros` starts this, and measures the frames that it sends back.
"""

from __future__ import annotations

import argparse
import os
import pickle
from collections.abc import Callable
from typing import Any

from rclpy.parameter import Parameter

from line_march.analysis.measures.trajectory import Trajectory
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


def compose(
    source: str, on_frames: Callable[[Trajectory], None] | None, policy: str = ""
) -> list[FleetNode]:
    """Make the nodes for a scenario."""

    def options(**settings: Any) -> dict[str, Any]:
        settings = {"scenario": source, "policy": policy, "use_sim_time": True, **settings}
        overrides = [Parameter(name, value=value) for name, value in settings.items()]
        return {"parameter_overrides": overrides, "enable_rosout": False}

    simulator = SimNode(**options(use_sim_time=False, speed=0.0))
    scenario = simulator.scenario
    nodes = [simulator, MonitorNode(on_frames, **options()), FailureInjector(**options())]
    own = {"localization": "world", "guard": False, "scan_topic": SCAN * bool(scenario.people)}
    for name in scenario.names:
        nodes.append(MarcherNode(namespace=name, **options(**own)))
    if scenario.obstacles:
        nodes.append(ObstacleNode(**options()))
    if scenario.coordination == "centralized":
        nodes.append(ChainCoordinator(**options()))
    return [*nodes, SupervisorNode(**options(autostart=True))]


def main() -> None:
    """Run a scenario."""
    parser = argparse.ArgumentParser(description="Run a scenario on the nodes, in one process.")
    parser.add_argument("scenario", help="a path or a shipped name")
    parser.add_argument(
        "--frames-fd", type=int, help="send pickled frames to this descriptor; print no measures"
    )
    parser.add_argument("--policy", default="", help="in place of the scenario's")
    args = parser.parse_args()
    pipe = None if args.frames_fd is None else os.fdopen(args.frames_fd, "wb")

    def send(frames: Trajectory) -> None:
        assert pipe is not None
        pickle.dump(frames, pipe)
        pipe.flush()

    with private_domain():
        run_nodes(lambda: compose(args.scenario, send if pipe else None, args.policy), [])


if __name__ == "__main__":
    main()
