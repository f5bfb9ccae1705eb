"""Count the bytes that a marching fleet sends between its computers. Needs root and nftables.

PYTHONPATH=tests python benchmarks/traffic.py

Each robot and the base station get a network namespace. What stays on a robot is not counted.
"""

from __future__ import annotations

import contextlib
import os
from pathlib import Path
from tempfile import TemporaryDirectory

from figures import new_parser, report
from network.hosts import FLOOR, Hosts
from nodes import grid
from ros.fleet import Fleet


def measure(robots: int, mode: str, period: float, seconds: float) -> list[str]:
    """Run one fleet, and give its row."""
    scenario = grid(robots, period, mode)
    with contextlib.ExitStack() as stack:
        hosts = stack.enter_context(Hosts(["station", *scenario.names]))
        stack.enter_context(hosts.on(FLOOR))
        folder = Path(stack.enter_context(TemporaryDirectory()))
        # In simulated time, so that a slow computer skips no cycle.
        fleet = stack.enter_context(contextlib.closing(Fleet(scenario, folder, forked=False)))
        fleet.start("sim_node")
        station = hosts.prefix("station")
        fleet.start("supervisor_node", prefix=station, autostart=True)
        fleet.start("monitor_node", prefix=station, pose_topic="")
        if mode == "centralized":
            fleet.start("chain_coordinator", prefix=station)
        for name in scenario.names:
            fleet.start(name, prefix=hosts.prefix(name), guard=False)
        fleet.wait_for_link(lambda: fleet.began is not None, "start")
        fleet.watch(2)
        hosts.impair()
        fleet.watch(seconds)
        packets, sent = (hosts.packets(unit)[0] / seconds for unit in ("packets", "bytes"))
    return [str(robots), mode, f"{packets:.0f}", f"{sent / 1000:.0f}"]


def main() -> None:
    """Print a row for each fleet."""
    parser = new_parser(__doc__)
    parser.add_argument("--robots", type=int, nargs="+", default=[5, 10, 20])
    parser.add_argument("--period", type=float, default=0.05)
    parser.add_argument("--seconds", type=float, default=5.0)
    args = parser.parse_args()
    for name in ("ROS_LOCALHOST_ONLY", "ROS_DISCOVERY_SERVER", "ROS_STATIC_PEERS"):
        os.environ.pop(name, None)
    os.environ.update(ROS_AUTOMATIC_DISCOVERY_RANGE="SUBNET", FASTDDS_BUILTIN_TRANSPORTS="UDPv4")
    modes = "centralized", "decentralized"
    rows = [measure(n, mode, args.period, args.seconds) for n in args.robots for mode in modes]
    report(args.save, ("robots", "coordination", "packets a second", "kB a second"), rows)


if __name__ == "__main__":
    main()
