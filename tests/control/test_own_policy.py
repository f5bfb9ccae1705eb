import csv
import json
import re
import runpy
import textwrap
from pathlib import Path

import numpy as np
import pytest
from fleets import PERFECT, by_the_controllers, disc, file_of, fleet
from onboard import Lab

from line_march import InputError, Policy, load_scenario, simulate, with_key
from line_march.cli import main
from line_march.control.policies.registry import find_stages, with_policy
from line_march.scenario import dump_scenario, parse_scenario

ROOT = Path(__file__).parents[2]
EXAMPLE = str(ROOT / "examples" / "centred_line.py")
POSES = [(0, 0, 1), (0.3, 0.7, -2), (-0.6, -0.4, 0.5)]
FACING = [(-1, 0, 0), (1, 0, np.pi)]


class Ram(Policy):
    def velocities(self, state):
        return state.position[::-1] - state.position


def policy_file(folder, name, body):
    path = folder / f"{name}.py"
    head = "import line_march\n\nclass Mine(line_march.Policy):\n    def velocities(self, state):\n"
    path.write_text(head + textwrap.indent(body, " " * 8) + "\n")
    return str(path)


def test_example_is_under_40_lines_and_drives_the_same_in_the_simulator_and_by_the_controllers():
    assert len(Path(EXAMPLE).read_text().splitlines()) < 40
    scenario = with_policy(fleet(POSES, sensing=PERFECT, duration=15), EXAMPLE)
    run = simulate(scenario)
    assert run.summary.ends_in_line
    assert run.summary.min_margin > 0.05
    np.testing.assert_allclose(by_the_controllers(scenario)[..., 0], run.trajectory.x, atol=1e-6)


def test_function_policy_of_the_first_release_still_forms_a_line(capsys):
    runpy.run_path(str(ROOT / "tests" / "release" / "function_policy.py"))
    # It prints a time only if there was a line, and the margin has a sign if it was broken.
    assert re.fullmatch(r"in line at [\d.]+ s, margin 0\.\d+ m\n", capsys.readouterr().out)


def test_policy_sees_velocities_failures_obstacles_and_the_route_and_keeps_state():
    seen = []

    class Watcher(Policy):
        calls = 0

        def velocities(self, state):
            self.calls += 1
            seen.append((self.calls, state))
            return np.tile((0.0, state.speed), (2, 1))

    keys = {
        "march": {"velocity": [0, 0.1], "spacing": 0.6, "distance": 3},
        "obstacles": [disc(5, 5, 0.3, (0.1, 0))],
        "failures": [{"robot": "r2", "start": 1}],
    }
    simulate(fleet(file_of(2, np.pi / 2), sensing=PERFECT, duration=2, **keys), policy=Watcher)
    calls, state = seen[-1]
    assert (calls, state.time, state.working.tolist()) == (41, 2.0, [True, False])
    np.testing.assert_allclose(state.velocity, [(0, 0.1), (0, 0)], atol=1e-6)
    np.testing.assert_allclose(state.obstacles, [(5.2, 5, 0.1, 0, 0.3)])
    progress, offset, direction = state.route.locate([(-2, 1)])
    assert (*progress, *offset, *direction[0], state.route.end) == pytest.approx((1, 2, 0, 1, 3))


# Steering holds them at 0.1 m, the filter alone at 0.034 m, and without it they coincide.
@pytest.mark.parametrize(
    ("switches", "low", "high"),
    [({}, 0.06, 0.15), ({"steering": False}, 0.01, 0.04), ({"safety_filter": False}, -0.26, -0.2)],
)
def test_robots_that_ram_touch_only_when_the_filter_is_switched_off(switches, low, high):
    run = simulate(fleet(FACING, duration=15), policy=type("Switched", (Ram,), switches))
    assert low <= run.summary.min_robot_margin <= high


class Stay(Policy):
    def velocities(self, state):
        assert state.route.is_straight
        return [(0.0, 0.0)]


@pytest.mark.parametrize("policy", [Stay, lambda state: Stay.velocities(None, state)])
def test_robot_that_a_policy_holds_before_a_pillar_is_given_no_detour(policy):
    run = simulate(fleet([(0, 0, 0)], obstacles=[disc(1, 0, 0.3)], duration=20), policy=policy)
    assert [leg.route.is_straight for leg in run.trajectory.legs] == [True]


FAULTS = {
    "raises": (
        "return 1 / (state.time < 1) * state.position * 0 + 0.1",
        "ZeroDivisionError.*line 5",
    ),
    "exits": ("return [(0.1, 0)] * 3 if state.time < 1 else exit()", "SystemExit"),
    "nan": ("return [(0.1, 0 if state.time < 1 else float('nan'))] * 3", "finite numbers.*nan"),
    "text": ("return [(0.1, 0)] * 3 if state.time < 1 else 'go'", "but gave 'go'"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_policy_that_goes_wrong_stops_all_robots_and_says_why(fault, tmp_path):
    body, reason = FAULTS[fault]
    scenario = with_policy(fleet(file_of(3)), policy_file(tmp_path, f"bad_{fault}", body))
    with pytest.raises(InputError, match=f"at 1 s .*{reason}") as raised:
        simulate(scenario)
    lab = Lab(scenario, "exact").start().watch(0.95)
    assert min(robot.commands[-1][1] for robot in lab.robots) > 0.05
    # The robots get their slots in the course of the period that begins at 1 s.
    assert not lab.watch(1.05).driven_within(0.95)
    assert lab.log("coordinator") == f"{raised.value}; all robots stand"


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("absent", None, "no such file"),
        ("broken", "def (", "SyntaxError"),
        ("empty", "from line_march import Policy", "has 0 classes"),
    ],
)
def test_file_without_a_policy_is_refused(name, text, reason, tmp_path, capsys):
    if text is not None:
        (tmp_path / f"{name}.py").write_text(text)
    assert main(["check", "turtlebot3", "--policy", str(tmp_path / f"{name}.py")]) == 2
    assert reason in capsys.readouterr().err


def test_installed_policy_is_found_by_the_name_in_a_scenario(tmp_path, monkeypatch):
    policy_file(tmp_path, "my_lab", "return [(0.05, 0.0)]")
    info = tmp_path / "my_lab-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: my-lab\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[line_march.policies]\ncrawl = my_lab:Mine\n")
    monkeypatch.syspath_prepend(tmp_path)
    run = simulate(fleet([(0, 0, 0)], policy="my_lab.crawl", duration=10))
    assert run.trajectory.x[-1, 0] == pytest.approx(0.5, abs=0.02)
    with pytest.raises(InputError, match=r"not installed.*fixed_chain, my_lab\.crawl"):
        find_stages("my_lab.sprint")


@pytest.mark.parametrize("name", ["trap.py", "./trap.py", "trap.Mine", "trap:Mine", "file.trap"])
def test_scenario_never_makes_code_load(name, tmp_path, monkeypatch):
    (tmp_path / "trap.py").write_text("open('sprung', 'w').close()")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    text = dump_scenario(fleet(POSES)).replace("policy: safe", f"policy: '{name}'")
    with pytest.raises(InputError, match="policy"):
        simulate(parse_scenario(text))
    assert not (tmp_path / "sprung").exists()


def test_scenario_of_a_policy_that_is_not_installed_here_still_opens():
    scenario = with_key(load_scenario("turtlebot3"), "policy", "other_lab.convoy")
    assert parse_scenario(dump_scenario(scenario)) == scenario


def test_same_file_runs_in_run_compare_and_on_a_sweeps_processes(tmp_path):
    scenario = tmp_path / "trio.yaml"
    scenario.write_text(dump_scenario(fleet(POSES, duration=15)))
    for command, options in (
        ("run", ["--no-report"]),
        ("compare", ["--no-report"]),
        ("sweep", ["--runs", "3", "--jobs", "2"]),
    ):
        main(
            [
                command,
                str(scenario),
                "--policy",
                EXAMPLE,
                "--out",
                str(tmp_path / command),
                *options,
            ]
        )
    alone = json.loads((tmp_path / "run" / "summary.json").read_text())
    compared = json.loads((tmp_path / "compare" / "summary.json").read_text())["policies"]
    assert compared["file.centred_line"] == alone
    assert alone["min_robot_margin"] != compared["safe"]["min_robot_margin"]
    rows = list(csv.DictReader((tmp_path / "sweep" / "results.csv").open()))
    assert [(row["policy"], row["ends_in_line"]) for row in rows] == [
        ("file.centred_line", "1")
    ] * 3
    assert float(rows[0]["time_to_line"]) == alone["time_to_line"]
