"""The released messages, names and options, on which users' own code rests."""

import ast
import inspect
import json
import math
import runpy
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest
import yaml

import line_march
from line_march.cli import build_parser

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
FIRST = yaml.safe_load((HERE / "interfaces.yaml").read_text())
SECOND = yaml.safe_load((HERE / "623882e/interfaces.yaml").read_text())
MESSAGES = [*FIRST.items(), *SECOND["messages"].items()]
BAGS, REPORT = "line_march.analysis.bags", "line_march.analysis.report"
OUTPUT = "--out d --overwrite --no-report --figures --figures png --figures pdf --gif"


@pytest.mark.parametrize(("name", "released"), MESSAGES, ids=[name for name, _ in MESSAGES])
def test_released_message_keeps_its_fields_and_constants(name, released):
    text = (ROOT / "src/line_march_msgs" / name).read_text()
    lines = [" ".join(line.partition("#")[0].split()) for line in text.splitlines()]
    # A constant is no part of the layout, so one may be added.
    kept = [line for line in lines if line and ("=" not in line or line in released)]
    assert kept == released


def assert_takes(settings, released):
    """Hold each default, and every value that was allowed."""
    for name, then in released.items():
        assert (name, repr(settings[name].default)) == (name, repr(then["default"]))
        for value in then.get("choices") or then.get("bounds") or [then["default"]]:
            assert settings[name].read(value) == value


@pytest.mark.parametrize("node", SECOND["parameters"])
def test_released_parameters_keep_their_defaults_and_take_their_values(node):
    from line_march_ros.runtime.parameters import COMMON, SETTINGS

    settings = COMMON if node == "all" else SETTINGS[node]
    assert_takes({each.name: each for each in settings}, SECOND["parameters"][node])


@pytest.mark.parametrize("file", SECOND["launch"])
def test_released_launch_arguments_keep_their_defaults_and_take_their_values(file):
    """The ROS wheels have no `launch`, so the file is read here. tests/gazebo runs it."""
    arguments = pytest.importorskip("line_march_bringup.arguments", reason="needs `make setup`")
    settings, listed = dict(arguments.ARGUMENTS), []
    for node in ast.walk(ast.parse((ROOT / "launch" / file).read_text())):
        called = getattr(getattr(node, "func", None), "id", None)
        if isinstance(node, ast.List):
            listed += [each.value for each in node.elts if isinstance(each, ast.Constant)]
        elif called == "Setting":
            own = arguments.Setting(*map(ast.literal_eval, node.args))
            settings[own.name] = own
        elif called == "describe":
            for each in (each for each in node.keywords if isinstance(each.value, ast.Constant)):
                settings[each.arg] = settings[each.arg]._replace(default=each.value.value)
    assert_takes({name: settings[name] for name in listed}, SECOND["launch"][file])


def test_released_executables_are_installed_and_can_be_called(monkeypatch):
    pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")
    package = {}
    monkeypatch.setattr("setuptools.setup", package.update)
    runpy.run_path(str(ROOT / "src/line_march_ros/setup.py"))
    scripts = dict(line.split(" = ") for line in package["entry_points"]["console_scripts"])
    for name in SECOND["executables"]:
        module, function = scripts[name].split(":")
        assert callable(getattr(import_module(module), function))


@pytest.mark.parametrize("section", sorted({key.split(".")[0] for key in SECOND["scenario keys"]}))
def test_released_scenario_keys_are_in_the_schema(section):
    schema = json.loads((ROOT / "config/scenario.schema.json").read_text())["properties"][section]
    keys = {key.split(".")[1] for key in SECOND["scenario keys"] if key.startswith(f"{section}.")}
    assert keys - set(schema.get("items", schema).get("properties", ())) == set()


@pytest.mark.parametrize(
    ("module", "name", "positional", "defaults"),
    [
        ("line_march", "load_scenario", "path_or_name", {}),
        ("line_march", "scenario_from_dict", "data", {}),
        ("line_march", "with_key", "scenario key value", {}),
        (
            "line_march",
            "simulate",
            "scenario",
            {"policy": None, "max_frames": None, "on_frames": None, "compiled": True},
        ),
        ("line_march", "measure", "trajectory scenario", {"max_frames": None, "compiled": True}),
        (
            BAGS,
            "analyze_bag",
            "path scenario",
            {"scenario": None, "poses": (), "start": 0, "end": math.inf}
            | {"clock": "auto", "anchor": "auto", "up": "auto"},
        ),
        ("line_march", "Route.locate", "self positions near", {"near": None}),
        ("line_march", "Route.point_at", "self progress", {}),
        ("line_march", "Route.direction_at", "self progress", {}),
        ("line_march", "Trajectory.frames", "self rows", {}),
        ("line_march", "Policy", "scenario", {}),
        (REPORT, "render_report", "run title", {"title": None}),
        (REPORT, "render_comparison", "runs title", {"title": None}),
        (REPORT, "save_figures", "run folder format", {"format": "png"}),
        (REPORT, "save_gif", "run path", {}),
    ],
)
def test_released_function_takes_its_arguments_and_needs_no_more(
    module, name, positional, defaults
):
    signature = inspect.signature(attrgetter(name)(import_module(module)))
    names = positional.split()
    assert signature.bind(*names).arguments == dict(zip(names, names))
    call = signature.bind(**{name: name for name in names if name not in defaults})
    call.apply_defaults()
    assert {name: call.arguments[name] for name in defaults} == defaults


def test_released_errors_are_input_errors():
    assert issubclass(import_module(BAGS).BagError, line_march.InputError)
    with pytest.raises(line_march.InputError):
        line_march.load_scenario("no_such_scenario")


@pytest.mark.parametrize(
    "name",
    [f"paper_{case}" for case in ("discrete", "failure", "gazebo", "obstacle", "unicycle")]
    + ["turtlebot3", "office", "office_amcl", "office_led"],
)
def test_released_scenario_still_ships(name):
    assert isinstance(line_march.load_scenario(name), line_march.Scenario)


def test_program_written_for_the_release_runs_and_finds_every_field():
    scenario = line_march.load_scenario(HERE / "run/scenario.yaml")
    for key, value in {"failures": [], "duration": 1, "robots[2].pose": [-0.6, 0, 0]}.items():
        scenario = line_march.with_key(scenario, key, value)
    states, blocks = [], []

    def eastwards(state):
        states.append(state)
        return np.tile([0.1, 0.0], (len(state.position), 1))

    run = line_march.simulate(scenario, policy=eastwards, on_frames=blocks.append, compiled=False)
    assert isinstance(run, line_march.Run)
    assert isinstance(run.summary, line_march.Summary)
    assert isinstance(states[0], line_march.FleetState)
    # One second at 0.1 m/s, less at most two periods to get going.
    assert 0.075 <= run.trajectory.x[-1, 0] <= 0.11
    assert sum(map(len, blocks)) == len(run.trajectory) == 9
    assert (scenario.march.velocity, scenario.march.spacing) == ((0.1, 0.0), 0.6)
    columns = "names time x y heading working leader status obstacle_x obstacle_y"
    for thing, fields in [
        (states[0], "time position heading working"),
        (run, "scenario trajectory summary series"),
        (run.series, "gap_error spread velocity_error robot_margin obstacle_margin"),
        (run.summary, "duration in_line time_to_line ends_in_line final_order robots events"),
        (run.summary, "min_robot_margin min_obstacle_margin unsafe_steps min_margin is_safe"),
        (scenario, " ".join(yaml.safe_load((HERE / "run/scenario.yaml").read_text()))),
    ]:
        assert [field for field in fields.split() if not hasattr(thing, field)] == []
    own = line_march.Trajectory(**{key: getattr(run.trajectory, key) for key in columns.split()})
    again = line_march.measure(own.frames(slice(None)), scenario, compiled=False)
    assert again.summary.to_dict() == run.summary.to_dict()


def test_policy_class_written_for_the_release_follows_a_route_and_finds_every_field():
    states = []

    class Along(line_march.Policy):
        steering = safety_filter = True

        def velocities(self, state):
            states.append(state)
            progress, _, _ = state.route.locate(state.position)
            return self.scenario.march.speed * state.route.direction_at(progress)

    scenario = line_march.load_scenario(HERE / "623882e/written.yaml")
    run = line_march.simulate(scenario, policy=Along, compiled=False)
    state, leg = states[0], run.trajectory.legs[0]
    assert (state.speed, leg.speed, leg.time, leg.route.is_straight) == (0.1, 0.1, 0, False)
    assert state.route.point_at(state.route.end) == pytest.approx((2.0, 0.8))
    assert (state.velocity.shape, state.obstacles.shape) == ((2, 2), (0, 5))
    assert run.series.wall_margin.min() == run.summary.min_wall_margin > 0
    fields = "arrived time_to_goal route_length max_track_error"
    for field in f"{fields} position_tolerance velocity_tolerance".split():
        assert getattr(run.summary, field) == run.summary.to_dict()[field]


@pytest.mark.parametrize(
    "command",
    [
        f"run s --policy paper --csv --bag --ros {OUTPUT}",
        f"compare s {OUTPUT}",
        "check s --policy virtual_structure --print",
        f"analyze b --scenario s --pose a=/a --pose /b --start 1 --end 2 {OUTPUT}",
        "analyze b --clock auto --clock header --clock receive",
        "analyze b --anchor auto --anchor always --anchor never",
        "sweep --runs 2 --seed 3 --policy safe,fixed_chain --jobs 1 --out d",
        "sweep s --set march.spacing=0.5,0.6 --scheduler tcp://127.0.0.1:8786",
        "compare s --policy mine.py,lab.other",
        "check s --picture p.png --overwrite",
        "analyze b --up auto --up z --up y",
        "sweep --map rooms --map m.yaml --fleet burger --fleet turtlebot4 --fleet mixed",
        "fleet status --once --timeout 2",
        "fleet start --timeout 2",
        "fleet stop --timeout 2",
        "fleet keys folder tb1 tb2 --rehearsal",
    ],
)
def test_released_command_line_is_understood(command):
    _, unknown = build_parser().parse_known_args(command.split())
    assert unknown == []
