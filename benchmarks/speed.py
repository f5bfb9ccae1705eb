"""Time the simulator beside ir-sim, and the commands."""

from __future__ import annotations

import functools
import math
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import yaml
from figures import median_and_range, new_parser, report
from PIL import Image

from line_march import Scenario, load_scenario, scenario_from_dict, simulate, with_key
from line_march.planning.initial_plan import initial_plan

RUNS, TURNS = 5, 5
SHORTEST_TURN = 0.2
Contender = tuple[Scenario, Callable[[Scenario], object]]


def fleet(count: int, duration: float, shape: str = "cloud") -> Scenario:
    """Make Burgers with any heading, in a square at one per m² or abreast a metre apart."""
    random = np.random.default_rng(0)
    width = count if shape == "abreast" else math.ceil(math.sqrt(count))
    poses = np.column_stack([*np.divmod(np.arange(count), width), np.zeros(count)])
    poses += random.uniform(-1.0, 1.0, (count, 3)) * (0.2, 0.2, math.pi)
    robots = [{"name": f"tb{label}", "pose": pose} for label, pose in enumerate(poses.tolist(), 1)]
    march = {"velocity": [0.1, 0.0], "spacing": 0.6}
    return scenario_from_dict({"duration": duration, "march": march, "robots": robots})


def rates(*contenders: Contender) -> list[float]:
    """Give each one's median robot-steps a second of processor time.

    They take turns, as a shared machine's speed changes by half from one second to the next.
    """
    times: list[list[float]] = [[] for _ in contenders]
    for _ in range(TURNS):
        for (scenario, work), taken in zip(contenders, times):
            # The process's time would count idle BLAS threads that spin on the other core.
            start, runs = time.thread_time(), 0
            while (spent := time.thread_time() - start) < SHORTEST_TURN:
                work(scenario)
                runs += 1
            taken.append(spent / runs)
    return [
        scenario.steps * len(scenario.robots) / statistics.median(taken)
        for (scenario, _), taken in zip(contenders, times)
    ]


def ours(scenario: Scenario) -> None:
    """Simulate with the measures on, and keep no frames."""
    simulate(scenario, max_frames=1)


def goals_of(scenario: Scenario, rank: int) -> list[list[float]]:
    """Give ir-sim a place in a distant line or, as it plans no way, a waypoint every metre."""
    if scenario.march.velocity:
        return [[20.0 + scenario.march.spacing * rank, 0.0, 0.0]]
    route = initial_plan(scenario).route
    return [[*map(float, route.point_at(at)), 0.0] for at in np.arange(route.start, route.end)]


def irsim_peer(scenario: Scenario, folder: Path) -> Contender:
    """Set ir-sim up to steer the same robots with RVO: into a line, or along our route."""
    import irsim

    ranked = sorted(scenario.robots, key=lambda robot: robot.pose[0])
    robots = [
        {
            "kinematics": {"name": "diff"},
            "shape": {"name": "circle", "radius": robot.safety_radius},
            "state": list(robot.pose),
            "goal": goals_of(scenario, rank),
            "vel_min": [-0.21, -2.6],
            "vel_max": [0.21, 2.6],
            "behavior": {"name": "rvo", "vxmax": 0.21, "vymax": 0.21, "neighbor_threshold": 2.0},
        }
        for rank, robot in enumerate(ranked)
    ]
    world = {"step_time": scenario.period, "collision_mode": "unobstructed"}
    if floor := scenario.map:
        Image.fromarray(floor.free[::-1].astype(np.uint8) * 255).save(folder / "map.png")
        world |= {
            "obstacle_map": str(folder / "map.png"),
            "width": floor.width * floor.resolution,
            "height": floor.height * floor.resolution,
            "offset": list(floor.origin[:2]),
        }
    path = folder / "world.yaml"
    path.write_text(yaml.safe_dump({"world": world, "robot": robots}))
    simulator = irsim.make(str(path), headless=True, log_level="ERROR")
    return scenario, lambda each: [simulator.step() for _ in range(each.steps)]


def large_fleet(shape: str) -> str:
    """Give the cost of a robot-step at 10,000 robots over that at 100, and the peak memory."""
    contenders = (fleet(100, 300.0), ours), (fleet(10_000, 20.0, shape), ours)
    ratios = [small / large for small, large in (rates(*contenders) for _ in range(RUNS))]
    # Not getrusage: its peak is inherited from the parent.
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    return f"{median_and_range(ratios, '.2f', '×')}, in {peak:.0f} MB"


def command(*words: str, **variables: str) -> str:
    """Give the wall time of a `line-march` command, with these environment variables."""
    line = [sys.executable, "-m", "line_march", *words]
    environment = {**os.environ, **variables}
    run = functools.partial(subprocess.run, line, check=True, capture_output=True, env=environment)
    return median_and_range(timeit.repeat(run, number=1, repeat=RUNS), ".2f", "s")


def against(scenario: Scenario, peer: Callable[[], Contender]) -> str:
    """Set our rate beside a peer's, which begins anew for each run."""
    runs = [rates((scenario, ours), peer()) for _ in range(RUNS)]
    ratio = median_and_range([speed / other for speed, other in runs], ",.0f", "× ir-sim")
    millions = statistics.median(speed for speed, _ in runs) / 1e6
    return f"{ratio}; {millions:.2f} million robot-steps a second"


def simulator_rows(folder: Path) -> list[list[str]]:
    """Measure the simulator and its peers."""
    office, rows = load_scenario("office"), []
    for name, scenario in (
        ("10 Burgers", fleet(10, 300.0)),
        ("100 Burgers", fleet(100, 300.0)),
        ("8 Burgers in the office", office),
    ):
        short = with_key(scenario, "duration", 5 if scenario.map else 100 / len(scenario.robots))
        rows.append([name, against(scenario, functools.partial(irsim_peer, short, folder))])
    for shape in ("in a cloud", "abreast"):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            figure = fresh.submit(large_fleet, shape).result()
        rows.append([f"A robot-step among 10,000 robots {shape}, against 100", figure])
    return rows


def command_rows(folder: Path) -> list[list[str]]:
    """Measure what a user waits for."""
    words = "run", "turtlebot3", "--out", str(folder / "run"), "--overwrite"
    return [
        ["`line-march run turtlebot3`, with its report", command(*words)],
        ["The same, with nothing compiled", command(*words, NUMBA_CACHE_DIR=str(folder / "new"))],
        ["`line-march check turtlebot3`", command("check", "turtlebot3")],
    ]


def main() -> None:
    """Print the table."""
    parser = new_parser(__doc__)
    parser.add_argument("--no-commands", action="store_true", help="time the simulator alone")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        rows = simulator_rows(Path(name)) + ([] if args.no_commands else command_rows(Path(name)))
    report(args.save, ("what", "measured"), rows)


if __name__ == "__main__":
    main()
