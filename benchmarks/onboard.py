"""Measure the onboard simulator: its speed, what it catches, and its likeness to the nodes.

python benchmarks/onboard.py speed
python benchmarks/onboard.py protections
PYTHONPATH=tests python benchmarks/onboard.py nodes
"""

import json
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from figures import new_parser, report

from line_march import load_scenario, scenario_from_dict, simulate
from line_march.robot.collision_monitor import CollisionMonitor
from line_march.robot.guard import Watchdog
from line_march.robot.link import FleetLink
from line_march.scenario import with_keys
from line_march.sweep.onboard_campaign import onboard_scenario
from line_march.sweep.runner import run_case

PROTECTIONS = {
    "the echo rule": (FleetLink, "connected", lambda *_: True),
    "the guard": (Watchdog, "on_silence", lambda _: False),
    "the lidar's brake": (CollisionMonitor, "limit", lambda _, now, command, lidar: command),
}
MOST_RUNS = 60
MEASURES = (
    "time_to_line",
    "time_to_goal",
    "min_robot_margin",
    "min_obstacle_margin",
    "min_wall_margin",
)


def speed():
    """Give processor time, once all is imported and the measures are compiled."""
    five = with_keys(load_scenario("office_amcl"), {"world.poses": "amcl"})
    robots = [{"pose": [-0.7 * (n // 3), 0.7 * (n % 3)]} for n in range(30)]
    march = {"velocity": [0.1, 0.0], "spacing": 0.6}
    thirty = scenario_from_dict({"duration": 20, "march": march, "robots": robots})
    cases = {
        "5 robots on AMCL, with lidars": five,
        "30 robots": thirty,
        "30 robots with lidars": with_keys(thirty, {"world.lidar": "rplidar_a1"}),
    }
    simulate(with_keys(five, {"duration": 1}))
    for name, scenario in cases.items():
        started = time.process_time()
        simulate(scenario, onboard=True)
        taken = time.process_time() - started
        step = 1e3 * taken / (scenario.steps * len(scenario.robots))
        yield name, f"{scenario.duration / taken:.1f} × real time, {step:.2f} ms a robot-step"


def protections():
    """Take each out, and count the campaign's runs until one fails that passes with it."""

    def fails(seed):
        outcome = run_case(0, onboard_scenario(seed))
        return not (outcome.is_safe and outcome.ends_well) or outcome.broken_checks > 0

    for name, protection in PROTECTIONS.items():
        for seed in range(MOST_RUNS):
            # A robot without a lidar has no brake to lose.
            if "lidar" in name and not onboard_scenario(seed).lidar_of(0):
                continue
            with patch.object(*protection):
                is_caught = fails(seed)
            if is_caught and not fails(seed):
                yield f"Without {name}", f"run {seed + 1} of the campaign is the first to fail"
                break
        else:
            yield f"Without {name}", f"none of the campaign's first {MOST_RUNS} runs fails"


def nodes():
    """Run two shipped scenarios onboard, and as node processes on `sim_node`'s hardware."""
    from ros.fleet import running_fleet

    for name in ("turtlebot3", "office"):
        scenario = load_scenario(name)
        onboard = simulate(scenario, onboard=True).summary.to_dict()
        with TemporaryDirectory() as folder, running_fleet(scenario, Path(folder)) as fleet:
            out = Path(folder, "out")
            fleet.start_all(
                **{robot: {"localization": "external", "guard": False} for robot in scenario.names},
                **({"obstacle_node": {}} if scenario.obstacles else {}),
                failure_injector={},
                monitor_node={"out": out, "pose_topic": "ground_truth", "report": False},
                supervisor_node={"autostart": True},
            )
            fleet.wait_until(lambda: fleet.began is not None, "start")
            for _ in range(round(scenario.duration)):
                fleet.watch(1.0)
            fleet.wait_until(lambda: fleet.processes["monitor_node"].poll() is not None, "end")
            real = json.loads((out / "summary.json").read_text())
        for key in filter(onboard.get, MEASURES):
            yield (
                f"`{key}` of `{name}`",
                f"{onboard[key]:.3f} onboard, {real[key]:.3f} on nodes",
            )


if __name__ == "__main__":
    parts = {each.__name__: each for each in (speed, protections, nodes)}
    parser = new_parser(__doc__)
    parser.add_argument("part", choices=parts)
    args = parser.parse_args()
    report(args.save, ("what", "measured"), parts[args.part]())
