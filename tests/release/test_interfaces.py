"""Messages, Python names and options of release 0.1.0, on which users' own code rests."""

import inspect
import math
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import yaml

import line_march
from line_march.cli import build_parser

HERE = Path(__file__).parent
RELEASED = yaml.safe_load((HERE / "interfaces.yaml").read_text())
BAGS, REPORT = "line_march.analysis.bags", "line_march.analysis.report"
OUTPUT = "--out d --overwrite --no-report --figures --figures png --figures pdf --gif"


@pytest.mark.parametrize("name", RELEASED)
def test_released_message_keeps_its_fields_and_constants(name):
    text = (HERE.parents[1] / "src/line_march_msgs" / name).read_text()
    lines = [" ".join(line.partition("#")[0].split()) for line in text.splitlines()]
    # A constant is no part of the layout, so one may be added.
    kept = [line for line in lines if line and ("=" not in line or line in RELEASED[name])]
    assert kept == RELEASED[name]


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
            | {"clock": "auto", "anchor": "auto"},
        ),
        (REPORT, "render_report", "run title", {"title": None}),
        (REPORT, "render_comparison", "runs title", {"title": None}),
        (REPORT, "save_figures", "run folder format", {"format": "png"}),
        (REPORT, "save_gif", "run path", {}),
    ],
)
def test_released_function_takes_its_arguments_and_needs_no_more(
    module, name, positional, defaults
):
    signature = inspect.signature(getattr(import_module(module), name))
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
    "name", ["discrete", "failure", "gazebo", "obstacle", "unicycle", "turtlebot3"]
)
def test_released_scenario_still_ships(name):
    scenario = line_march.load_scenario(name if name == "turtlebot3" else f"paper_{name}")
    assert isinstance(scenario, line_march.Scenario)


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
    assert run.trajectory.x[-1, 0] == pytest.approx(0.09, abs=0.02)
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
    ],
)
def test_released_command_line_is_understood(command):
    _, unknown = build_parser().parse_known_args(command.split())
    assert unknown == []
