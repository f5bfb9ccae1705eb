"""Time the ROS 2 nodes as separate processes, in real time, against sim_node's hardware mode.

PYTHONPATH=tests python benchmarks/nodes.py        ten Burgers at a period of 20 ms, in both modes
PYTHONPATH=tests python benchmarks/nodes.py --period 0.05 --robots 16 20 24     which hold 20 Hz

A cycle runs from its planned start to the last robot's answer, or in the ring until the turn is
back at the first robot. One that is skipped or never finishes counts as late. Linux only.
"""

from __future__ import annotations

import contextlib
import math
import os
import re
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import rclpy
from figures import new_parser, report
from line_march_ros.links.restarter import RESTARTS
from line_march_ros.runtime import topics
from line_march_ros.runtime.executor import PUBLIC_ONLY, Executor
from line_march_ros.runtime.isolation import private_domain
from network.discovery import discovery_server
from rclpy.serialization import deserialize_message
from ros.commands import node_command

from line_march.fleet.messages import Condition
from line_march.scenario import Scenario, dump_scenario, scenario_from_dict
from line_march_msgs.msg import Chain

SECONDS_TO_START = 240
SECONDS_TO_SETTLE = 3
COLUMNS = (
    *("fleet", "cycles on time", "cycle: median, 99% (ms)", "cycles with a robot out"),
    *("% of a core: marcher, coordinator, all", "MB: marcher, guard", "start (s)", "restarts"),
)


def grid(robots: int, period: float, mode: str) -> Scenario:
    """Start three abreast, so that forming up and avoidance are part of what is timed."""
    poses = [[-0.7 * (index // 3), 0.6 * (index % 3), 0.5 * index] for index in range(robots)]
    return scenario_from_dict(
        {
            "model": "burger",
            "coordination": mode,
            "period": period,
            "duration": 3600,
            "march": {"velocity": [0.1, 0.0], "spacing": 0.6},
            "robots": [{"name": f"tb{n}", "pose": pose} for n, pose in enumerate(poses, 1)],
        }
    )


class Nodes:
    """A scenario's processes, as on hardware."""

    def __init__(self, scenario: Scenario, folder: str, guarded: bool) -> None:
        """Start them all at once."""
        self._file = Path(folder, "scenario.yaml")
        self._file.write_text(dump_scenario(scenario))
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self._start("sim", "sim_node", hardware=True, clock=False)
        self._start("supervisor", "supervisor_node", autostart=True)
        if scenario.coordination == "centralized":
            self._start("coordinator", "chain_coordinator")
        for name in scenario.names:
            self._start(name, "marcher_node", namespace=name, guard=guarded)

    def close(self) -> None:
        """End them all."""
        for process in self.processes.values():
            process.terminate()
        for process in self.processes.values():
            process.wait()

    def _start(self, name: str, executable: str, **parameters: object) -> None:
        command = node_command(executable, scenario=self._file, **parameters)
        self.processes[name] = subprocess.Popen([*command, "--log-level", "warn"])


def wait_for_march(scenario: Scenario, listen: Callable[[float], list[bytes]]) -> list[str]:
    """Give what was still not ready, if the march never began."""
    began, unready = time.monotonic(), ["no chain is heard"]
    while time.monotonic() - began < SECONDS_TO_START:
        if not (heard := listen(0.5)):
            continue
        chain = deserialize_message(heard[-1], Chain)
        if not math.isnan(chain.time):
            return []
        lacks = {name: Condition(c) for name, c in zip(scenario.names, chain.condition) if c}
        unready = [f"{name} {lack.name}" for name, lack in lacks.items()] or ["no order to start"]
    return unready


def restarts_of(marcher: int) -> int:
    """Count how often a marcher has started afresh by itself."""
    variables = Path(f"/proc/{marcher}/environ").read_text()
    return sum(map(int, re.findall(rf"{RESTARTS}=(\d+)", variables)))


def processor_seconds(pid: int) -> float:
    """Give the time of all threads, in the program and in the kernel."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def status(pid: int, key: str) -> int:
    """Read a number from a process's status; 0 if it is gone."""
    with contextlib.suppress(OSError):
        return int(re.findall(rf"{key}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[0])
    return 0


def measure(scenario: Scenario, seconds: float, guarded: bool) -> list[str]:
    """Run one fleet, and give its figures."""
    heard: list[Any] = []
    observer = rclpy.create_node("benchmark", start_parameter_services=False)
    observer.create_subscription(
        Chain, topics.CHAIN, heard.append, topics.best_effort(99), raw=True
    )
    executor = Executor([observer])

    def listen(duration: float) -> list[bytes]:
        heard.clear()
        end = time.monotonic() + duration
        while time.monotonic() < end:
            executor.spin_once(min(0.1, max(0.0, end - time.monotonic())))
        return heard

    launched = time.monotonic()
    with TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        nodes = stack.enter_context(contextlib.closing(Nodes(scenario, folder, guarded)))
        stack.callback(observer.destroy_node)
        if unready := wait_for_march(scenario, listen):
            return [f"never started: {', '.join(unready)}", *[""] * (len(COLUMNS) - 2)]
        starting = time.monotonic() - launched
        pids = {name: process.pid for name, process in nodes.processes.items()}
        listen(SECONDS_TO_SETTLE)
        everyone = [int(path.name) for path in Path("/proc").glob("[0-9]*")]
        marchers = [pids[name] for name in scenario.names]
        restarts = sum(map(restarts_of, marchers))
        guards = [pid for pid in everyone if status(pid, "PPid") in marchers]
        before = {pid: processor_seconds(pid) for pid in [*pids.values(), *guards]}
        listen(seconds)
        load = {pid: 100 * (processor_seconds(pid) - before[pid]) / seconds for pid in before}
        memory = {pid: status(pid, "VmHWM") * 1024 / 1e6 for pid in before}

    chains = [deserialize_message(data, Chain) for data in heard]
    times = np.full(max(len(chains), round(seconds / scenario.period)), np.inf)
    times[: len(chains)] = [chain.cycle_time for chain in chains]
    times = np.sort(np.where(np.isnan(times), np.inf, times))
    coordinator = f"{load[pids['coordinator']]:.0f}" if "coordinator" in pids else "-"
    return [
        f"{np.mean(times <= scenario.period):.1%}",
        ", ".join(f"{1000 * times[int(share * len(times))]:.1f}" for share in (0.5, 0.99)),
        str(sum(any(chain.condition) for chain in chains)),
        f"{max(load[pid] for pid in marchers):.1f}, {coordinator}, {sum(load.values()):.0f}",
        ", ".join(f"{max(map(memory.get, each), default=0):.0f}" for each in (marchers, guards)),
        f"{starting:.0f}",
        str(restarts),
    ]


def main() -> None:
    """Print a row for each fleet."""
    parser = new_parser(__doc__)
    parser.add_argument("--robots", type=int, nargs="+", default=[10])
    parser.add_argument("--period", type=float, default=0.02)
    parser.add_argument("--seconds", type=float, default=30.0, help="of measuring, for each row")
    parser.add_argument("--no-guards", action="store_true", help="as in Gazebo")
    parser.add_argument("--public-executor", action="store_true", help="without the short cut")
    parser.add_argument("--discovery-server", action="store_true", help="find each other by one")
    parser.add_argument("--starts", type=int, default=1, help="rows for each fleet")
    modes = ["centralized", "decentralized"]
    parser.add_argument("--modes", nargs="+", choices=modes, default=modes)
    args = parser.parse_args()
    flags = "no_guards", "public_executor", "discovery_server"
    notes, rows = [flag.replace("_", " ") for flag in flags if getattr(args, flag)], []
    with (
        private_domain(),
        discovery_server() if args.discovery_server else contextlib.nullcontext(),
    ):
        os.environ["OPENBLAS_NUM_THREADS"] = "1"  # As the launch files set it.
        os.environ[PUBLIC_ONLY] = str(int(args.public_executor))
        rclpy.init(args=[])
        for mode in args.modes:
            for robots in args.robots * args.starts:
                row = measure(grid(robots, args.period, mode), args.seconds, not args.no_guards)
                fleet = f"{robots} at {1000 * args.period:g} ms"
                rows.append([", ".join([fleet, mode, *notes]), *row])
        rclpy.shutdown()
    report(args.save, COLUMNS, rows)


if __name__ == "__main__":
    main()
