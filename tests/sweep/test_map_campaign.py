import csv
from pathlib import Path

import numpy as np
import pytest
from floors import DOOR, EAST, FAR_DOOR, SAMPLES, WEST, file_from, floor_of, needs_samples, trip

from line_march import load_scenario, simulate
from line_march.cli import main
from line_march.geometry.wall_distance import wall_distance
from line_march.scenario import dump_scenario, parse_scenario
from line_march.scenario.maps import read_map
from line_march.sweep.made_floors import made_floor
from line_march.sweep.map_campaign import map_scenario
from line_march.sweep.runner import run_case

OFFICE_MAP = Path(__file__).parents[2] / "src/line_march/scenario/shipped/office/map.yaml"


def test_trips_on_made_floors_span_the_ranges_keep_every_margin_and_arrive():
    hall = floor_of((0, 0, 12, 8))
    scenarios = [map_scenario(made_floor(seed) if seed % 5 else hall, seed) for seed in range(30)]
    assert {len(scenario.robots) for scenario in scenarios} == set(range(3, 11))
    assert {len(scenario.failures) for scenario in scenarios} == {0, 1, 2}
    assert {len(scenario.obstacles) for scenario in scenarios} == {0, 1}
    assert {len(scenario.march.route) for scenario in scenarios} == {1, 2, 3, 4}
    routes = [scenario.march.route for scenario in scenarios if len(scenario.march.route) > 1]
    assert {route[-2] == route[-1] for route in routes} == {True, False}
    for seed, scenario in enumerate(scenarios):
        x, y, _ = np.array([robot.pose for robot in scenario.robots]).T
        assert wall_distance(scenario.map, x, y).min() > 0.2
        outcome = run_case(seed, scenario)
        assert (seed, outcome.is_safe, outcome.late) == (seed, True, 0)


@needs_samples
def test_no_cart_is_drawn_onto_a_robot_that_recovers_on_a_way_that_the_draw_did_not_expect():
    scenario = map_scenario(read_map(SAMPLES / "aws_warehouse/map.yaml"), 34_000_464)
    assert (scenario.failures[0].end, scenario.obstacles) == (96.83, ())


@pytest.mark.parametrize(
    ("doors", "duration", "late", "shut_out"),
    [((DOOR,), 200, 0, 3), ((DOOR, FAR_DOOR), 200, 0, 0), ((DOOR, FAR_DOOR), 60, 3, 0)],
)
def test_only_robots_that_have_no_way_are_excused(doors, duration, late, shut_out):
    keys = {"failures": [{"robot": "r2", "start": 16.5}], "duration": duration}
    outcome = run_case(
        0, trip(floor_of(WEST, EAST, *doors), file_from(3, 1, 5), [(8.3, 1)], **keys)
    )
    assert (outcome.late, outcome.shut_out, outcome.ends_well) == (late, shut_out, late == 0)


def test_sweep_takes_any_map_and_its_cases_replay_from_a_file(tmp_path):
    words = ["--map", str(OFFICE_MAP), "--map", "rooms", "--runs", "2", "--jobs", "1"]
    assert main(["sweep", *words, "--out", str(tmp_path)]) == 0
    rows = list(csv.DictReader((tmp_path / "results.csv").open()))
    assert [row["map"] for row in rows] == [str(OFFICE_MAP.resolve())] * 2 + ["rooms"] * 2
    replayed = parse_scenario(dump_scenario(map_scenario(load_scenario("office").map, 1)))
    assert simulate(replayed).summary.min_wall_margin == float(rows[1]["min_wall_margin"])
