"""March ten robots round a loop for half an hour, while their nodes are killed and frozen.

PYTHONPATH=tests python benchmarks/patrol.py

Each node and guard is a process. Time is simulated, so a slow computer gives the same run.
"""

from __future__ import annotations

import random
import signal
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from figures import new_parser, report
from nodes import status
from ros.fleet import Fleet, running_fleet
from ros.operating import start_with_monitor
from ros.quiet import children_of

from line_march.fleet.messages import Condition
from line_march.scenario import Scenario, scenario_from_dict

SPARED = ("tb9", "tb10")
"""Only a process that lasts can show whether its memory grows."""


def patrol(minutes: float, mode: str) -> Scenario:
    """Give ten Burgers a loop of 24 m."""
    route = [[4, 0], [4, 4], [-4, 4], [-4, 0]]
    return scenario_from_dict(
        {
            "coordination": mode,
            "period": 0.1,
            "duration": 60 * minutes + 300,
            "march": {"speed": 0.1, "spacing": 0.7, "route": route, "loop": True},
            "robots": [{"name": f"tb{n}", "pose": [3.5 - 0.7 * n, 0]} for n in range(1, 11)],
        }
    )


def megabytes(fleet: Fleet) -> dict[str, float]:
    """Give the resident memory of each process that is never killed, and of its children."""
    sizes = {}
    for name, process in fleet.processes.items():
        if name in SPARED or name not in fleet.scenario.names:
            sizes[name] = status(process.pid, "VmRSS") / 1024
            if children := children_of(process.pid):
                sizes[f"{name}'s children"] = sum(status(pid, "VmRSS") for pid in children) / 1024
    return sizes


def disturb(fleet: Fleet, draw: random.Random) -> str:
    """Kill or freeze one marcher for a few seconds, and say which was done."""
    robot = draw.choice([name for name in fleet.scenario.names if name not in SPARED])
    kind, seconds = draw.choice(["kills", "freezes"]), draw.uniform(1, 10)
    if kind == "kills":
        fleet.end(robot)
        fleet.watch(seconds)
        fleet.restart(robot)
    else:
        fleet.processes[robot].send_signal(signal.SIGSTOP)
        fleet.watch(seconds)
        fleet.processes[robot].send_signal(signal.SIGCONT)
    fleet.wait_for_condition(Condition.READY, robot)
    return kind


def main() -> int:
    """Print the least margin and each node's memory. The status is 1 after a negative margin."""
    parser = new_parser(__doc__)
    parser.add_argument("--minutes", type=float, default=30.0)
    parser.add_argument("--mode", choices=["centralized", "decentralized"], default="centralized")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    draw, counts, memory = random.Random(args.seed), {"kills": 0, "freezes": 0}, []
    scenario = patrol(args.minutes, args.mode)
    with TemporaryDirectory() as folder, running_fleet(scenario, Path(folder)) as fleet:
        start_with_monitor(fleet, **{name: {"localization": "external"} for name in scenario.names})
        fleet.wait_until(lambda: fleet.began is not None, "start")
        for sixth in range(1, 7):
            while fleet.now - fleet.began < 10 * args.minutes * sixth:
                counts[disturb(fleet, draw)] += 1
                fleet.watch(draw.uniform(10, 40))
            memory.append(megabytes(fleet))
            print(f"{(fleet.now - fleet.began) / 60:.1f} minutes: {counts}", flush=True)
        margin = fleet.measures(scenario=scenario).min_robot_margin
        shortest = min(fleet.travel(name) for name in scenario.names)
    rows = [[kind.capitalize(), count] for kind, count in counts.items()]
    rows += [
        ["Least margin", f"{margin:.3f} m"],
        ["Least distance driven", f"{shortest:.0f} m"],
    ]
    for name, last in memory[-1].items():
        rows.append([f"Memory of {name}", f"{memory[0].get(name, 0):.1f} MB, then {last:.1f} MB"])
    report(args.save, ("what", "measured"), rows)
    return int(margin < 0)


if __name__ == "__main__":
    sys.exit(main())
