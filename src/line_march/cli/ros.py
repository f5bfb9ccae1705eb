"""Run a scenario on the ROS 2 nodes. They get a process of their own: this package has no ROS."""

from __future__ import annotations

import math
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import IO, TYPE_CHECKING

from line_march.cli.common import CommandFailed
from line_march.errors import InputError
from line_march.scenario import Scenario, dump_scenario

if TYPE_CHECKING:
    from line_march.analysis.measures.results import Run
    from line_march.analysis.measures.trajectory import Trajectory

_PACKAGES = ("rclpy", "line_march_msgs", "line_march_ros")
_SECONDS_TO_END = 10


def missing_ros_packages() -> str:
    """List what the nodes need and Python does not find."""
    return ", ".join(name for name in _PACKAGES if find_spec(name) is None)


def require_ros() -> None:
    """Refuse early where the nodes cannot run."""
    if missing := missing_ros_packages():
        raise InputError(
            f"--ros needs ROS 2 and the built workspace, but Python finds no {missing}; "
            "source the workspace's install/setup.bash, use 'make demo' in a checkout, "
            "or leave --ros out"
        )


def run_on_nodes(
    scenario: Scenario,
    policy: str | None,
    max_frames: int,
    on_frames: Callable[[Trajectory], None],
    jobs: int = 1,
) -> Run:
    """Do what `simulate` does, from the frames that the nodes' process sends through a pipe."""
    from line_march.analysis.measures.meter import Meter

    meter = Meter(scenario, stride=math.ceil((scenario.steps + 1) / max_frames), compiled=False)
    reading, writing = os.pipe()
    with tempfile.TemporaryDirectory() as scratch, os.fdopen(reading, "rb") as pipe:
        file = Path(scratch, "scenario.yaml")
        file.write_text(dump_scenario(scenario), encoding="utf-8")
        command = ["-m", "line_march_ros.nodes.composed", str(file), "--frames-fd", str(writing)]
        command += ["--jobs", str(min(jobs, len(scenario.robots)))]
        command += ["--policy", policy] if policy else []
        nodes = subprocess.Popen([sys.executable, *command], pass_fds=[writing])
        try:
            os.close(writing)
            reached = 0.0
            for chunk in _chunks(pipe):
                meter.add(chunk)
                on_frames(chunk)
                reached = float(chunk.time[-1])
            status = nodes.wait()
        finally:
            _end(nodes)
    if status != 0 or reached < (scenario.steps - 1.5) * scenario.period:
        raise CommandFailed(
            f"the ROS 2 nodes ended at {reached:g} s of {scenario.duration:g} s with status "
            f"{status}; their own messages, if any, are above"
        )
    return meter.result()


def _chunks(pipe: IO[bytes]) -> Iterator[Trajectory]:
    while True:
        try:
            yield pickle.load(pipe)
        except (EOFError, pickle.UnpicklingError):
            return


def _end(nodes: subprocess.Popen[bytes]) -> None:
    nodes.terminate()
    try:
        nodes.wait(_SECONDS_TO_END)
    except subprocess.TimeoutExpired:
        nodes.kill()
        nodes.wait()
