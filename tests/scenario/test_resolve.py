import numpy as np
import pytest
import yaml
from scenario.lab import LAB, edited

from line_march.errors import ScenarioError
from line_march.scenario import (
    Limits,
    Sensing,
    parse_scenario,
    scenario_from_dict,
    scenario_to_dict,
    with_key,
)

LEAST = {
    "duration": 10,
    "march": {"velocity": [0.06, -0.08], "spacing": 0.6},
    "robots": [{"pose": [0, 0]}, {"pose": [1, 0]}],
}


def test_least_scenario_is_burgers_under_the_safe_policy():
    scenario = scenario_from_dict(LEAST)
    assert (scenario.model, scenario.policy, scenario.steps) == ("burger", "safe", 200)
    assert scenario.names == ("robot1", "robot2")
    assert scenario.limits == Limits(0.211, 2.635, 0.267, 1.0, 0.01)
    assert scenario.sensing == Sensing(0.005, 0.01, 0.06)
    assert scenario.wheel_separation == 0.16
    assert scenario.march.speed == pytest.approx(0.1)
    assert scenario.march.direction == pytest.approx((0.6, -0.8))


@pytest.mark.parametrize("model", ["point", "unicycle"])
def test_ideal_model_has_no_limit_but_those_given(model):
    scenario = scenario_from_dict({**LEAST, "model": model, "limits": {"angular": 2}})
    assert scenario.limits == Limits(None, 2.0, None, None, None)
    assert scenario.sensing == Sensing(0, 0, 0)


@pytest.mark.parametrize("word", [None, "none", "None"])
def test_none_lifts_a_limit_of_the_model(word):
    limits = scenario_from_dict({**LEAST, "limits": {"command_step": word}}).limits
    assert (limits.command_step, limits.linear) == (None, 0.211)


def test_numpy_values_and_tuples_become_plain_numbers():
    robots = tuple({"pose": pose} for pose in np.array([[0, 0], [1, 0]]))
    scenario = scenario_from_dict({**LEAST, "robots": robots, "duration": np.float32(10)})
    assert scenario == scenario_from_dict(LEAST)
    assert yaml.safe_load(yaml.safe_dump(scenario_to_dict(scenario)))["duration"] == 10


@pytest.mark.parametrize("value", [True, float("nan"), 10**400, 1j, object()])
def test_python_value_that_is_no_finite_number_is_refused(value):
    with pytest.raises(ScenarioError, match=r"^mine: duration: .* is not a (finite )?number"):
        scenario_from_dict({**LEAST, "duration": value}, "mine")


def test_robot_is_failed_from_the_start_until_just_before_the_end():
    scenario = parse_scenario(LAB + "  - {robot: tb1, start: 100}")
    flags = [scenario.working_at(time) for time in (59.9, 60, 79.9, 80, 100, 1e6)]
    assert flags == [(1, 1), (1, 0), (1, 0), (1, 1), (0, 1), (0, 1)]


def test_change_to_the_fleets_value_reaches_all_robots_without_their_own():
    scenario = parse_scenario(edited("tb2,", "tb2, safety_radius: 0.2, look_ahead: 0.3,"))
    changed = with_key(with_key(scenario, "safety_radius", 0.15), "gains.look_ahead", "5e-2")
    assert [robot.safety_radius for robot in changed.robots] == [0.15, 0.2]
    assert [robot.look_ahead for robot in changed.robots] == [0.05, 0.3]


def test_new_model_brings_its_defaults_and_keeps_what_was_set():
    scenario = scenario_from_dict({**LEAST, "limits": {"angular": 1.2}})
    limits = with_key(scenario, "model", "waffle").limits
    assert (limits.linear, limits.angular) == (0.266, 1.2)


@pytest.mark.parametrize("key", ["robots[2].pose[1]", "robots.2.pose.1"])
def test_list_items_are_changed_by_their_label(key):
    assert with_key(parse_scenario(LAB), key, 3).robots[1].pose == (3, 0.8, 1.57)


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("march.spacing", "0.1 m is not above 0.26 m"),
        ("march.spaceing", "did you mean 'spacing'"),
        ("gain.alpha", "did you mean 'gains'"),
        ("robots[0].pose", "no such key"),
        ("robots[3].pose", "no such key"),
        ("robots.pose", "no such key"),
        ("period.x", "no such key"),
        ("model.x.y", "no such key"),
    ],
)
def test_bad_change_is_refused_and_named(key, message):
    with pytest.raises(ScenarioError) as caught:
        with_key(parse_scenario(LAB), key, 0.1)
    assert str(caught.value).startswith(f"with {key} set to 0.1: ")
    assert message in str(caught.value)
