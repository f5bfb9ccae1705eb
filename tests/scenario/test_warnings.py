import pytest
from scenario.lab import LAB

from line_march.scenario import load_scenario, parse_scenario, scenario_warnings, with_key
from line_march.sim.simulator import simulate


@pytest.mark.parametrize(
    "name", ["turtlebot3", "paper_obstacle", "paper_failure", "paper_discrete", "paper_unicycle"]
)
def test_shipped_scenario_raises_no_doubt(name):
    assert scenario_warnings(load_scenario(name)) == []


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"policy": "paper", "gains.alpha": 20}, "period: 0.05 s is too long for gains.alpha = 20"),
        ({"policy": "paper", "gains.beta": 50}, "gains.beta = 50, so robots will overshoot"),
        ({"gains.closing_rate": 25}, "gains.closing_rate = 25, so robots will overshoot"),
        ({"march.velocity": [0.2, 0]}, "march.velocity: 0.2 m/s leaves little of the top speed"),
        ({"limits.linear": 0.22}, "limits.linear: more than a stock burger can do"),
        ({"limits.wheel_acceleration": None}, "limits.wheel_acceleration: more than a stock"),
        ({"safety_radius": 0.1}, "safety_radius: 0.1 m does not cover a burger"),
        ({"duration": 50}, "failures[1].start: 60 s is after the run has ended"),
    ],
)
def test_doubtful_value_gets_one_warning(changes, warning):
    scenario = parse_scenario(LAB)
    for key, value in changes.items():
        scenario = with_key(scenario, key, value)
    (found,) = scenario_warnings(scenario)
    assert warning in found


def test_period_at_which_the_paper_breaks_its_distance_warns_and_its_mend_does_not():
    scenario = with_key(load_scenario("paper_discrete"), "period", 0.01)
    (found,) = scenario_warnings(scenario)
    assert found.startswith("period: 0.01 s is too long for these gains")
    fix = float(found.split("use ")[1].split()[0])
    assert scenario_warnings(with_key(scenario, "period", fix)) == []


@pytest.mark.parametrize(
    ("key", "value"),
    [("model", "burger"), ("period", 0.2), ("march.velocity", [0.17, 0]), ("sensing.delay", 0.2)],
)
def test_spacing_warning_parts_the_lines_that_safe_holds_from_those_it_cannot(key, value):
    scenario = with_key(with_key(parse_scenario(LAB), "failures", []), "obstacles", [])
    scenario = with_key(scenario, key, value)
    (found,) = scenario_warnings(with_key(scenario, "march.spacing", 0.261))
    assert found.startswith("march.spacing: 0.261 m leaves the safe policy too little room")
    fix = float(found.split("use ")[1].split()[0])
    assert scenario_warnings(with_key(scenario, "march.spacing", fix)) == []
    assert simulate(with_key(scenario, "march.spacing", fix)).summary.ends_in_line
    assert not simulate(with_key(scenario, "march.spacing", 0.87 * fix)).summary.ends_in_line
