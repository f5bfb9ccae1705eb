import math

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from scenario.lab import LAB

from line_march.errors import ScenarioError
from line_march.scenario import (
    dump_scenario,
    load_scenario,
    parse_scenario,
    scenario_from_dict,
    scenario_to_dict,
    shipped_names,
)

MARCH = {"duration": 1, "march": {"velocity": [0.1, 0], "spacing": 0.6}}


@pytest.mark.parametrize(
    ("name", "model", "steps", "duration"),
    [
        ("paper_obstacle", "point", 10_000, 10),
        ("paper_failure", "point", 5_000, 5),
        ("paper_discrete", "point", 15_000, 15),
        ("paper_unicycle", "unicycle", 10_940, 218.8),
    ],
)
def test_paper_case_ships_with_its_policy_and_no_noise(name, model, steps, duration):
    scenario = load_scenario(name)
    assert (scenario.model, scenario.steps, scenario.duration) == (model, steps, duration)
    assert (scenario.policy, len(scenario.robots)) == ("paper", 10)
    assert set(vars(scenario.sensing).values()) == {0}


def test_failure_case_starts_with_every_robot_near_one_line():
    scenario = load_scenario("paper_failure")
    along_x, along_y = scenario.march.direction
    across = [robot.pose[1] * along_x - robot.pose[0] * along_y for robot in scenario.robots]
    assert max(across) - min(across) < 1


@pytest.mark.parametrize("name", shipped_names())
def test_dump_of_a_shipped_scenario_reads_back_here_and_in_a_stock_loader(name):
    scenario = load_scenario(name)
    text = dump_scenario(scenario)
    assert parse_scenario(text) == scenario
    assert yaml.safe_load(text) == scenario_to_dict(scenario)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    pose=st.lists(st.floats(-1e7, 1e7), min_size=3, max_size=3),
    radius=st.floats(1e-6, 0.29),
    name=st.sampled_from(["null", "Null", "no", "none", "e1", "tb1"]),
    limit=st.none() | st.floats(1e-6, 1e6),
)
def test_dump_reads_back_exactly_whatever_the_numbers_and_names(pose, radius, name, limit):
    robots = [{"name": name, "pose": pose, "safety_radius": radius}]
    failures = [{"robot": name, "start": radius}]
    scenario = scenario_from_dict(
        {**MARCH, "robots": robots, "failures": failures, "limits": {"wheel_acceleration": limit}}
    )
    assert parse_scenario(dump_scenario(scenario)) == scenario


def test_file_of_twelve_thousand_robots_is_read():
    lines = (f"  - {{pose: [{k % 100}, {k // 100}, {math.pi}]}}\n" for k in range(12_000))
    scenario = parse_scenario(f"{yaml.safe_dump(MARCH)}robots:\n{''.join(lines)}")
    assert (scenario.names[-1], scenario.robots[-1].pose) == ("robot12000", (99, 119, math.pi))


def test_fleet_above_the_limit_is_refused():
    with pytest.raises(ScenarioError, match="robots: has 50,001 items; give a list of 1 to 50,000"):
        scenario_from_dict({**MARCH, "robots": [{}] * 50_001})


def test_list_above_the_limit_is_refused_before_the_rest_is_parsed():
    with pytest.raises(ScenarioError, match="robots: has more than the limit of 50,000 items"):
        parse_scenario("robots:\n" + "- a\n" * 50_010 + "}{")


def test_file_above_the_limit_is_refused_without_reading_it_all(tmp_path):
    with (tmp_path / "big.yaml").open("wb") as file:
        file.truncate(2**36)
    with pytest.raises(ScenarioError, match=r"big.yaml: the file is larger than the limit of 16"):
        load_scenario(tmp_path / "big.yaml")


def test_file_comes_before_a_shipped_name_but_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "paper_failure").write_text(LAB)
    (tmp_path / "paper_unicycle").mkdir()
    assert load_scenario("paper_failure").model == "burger"
    assert load_scenario("paper_unicycle").model == "unicycle"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("paper_unicycle.yaml", "no such file; did you mean 'paper_unicycle'?"),
        ("nowhere/zzz", "no such file; give a path, or a shipped scenario: office, office_amcl"),
        (".", "this is a folder; name the scenario file in it"),
        ("", "no scenario is named"),
        ("x" * 5000, "cannot be read: "),
    ],
    ids=["near", "far", "folder", "empty", "long"],
)
def test_path_that_is_no_scenario_is_refused(name, message):
    with pytest.raises(ScenarioError) as caught:
        load_scenario(name)
    assert message in str(caught.value)
