import pytest

from line_march.errors import ScenarioError
from line_march.scenario import dump_scenario, parse_scenario, scenario_warnings, with_key
from line_march.sim.simulator import simulate

LAB = """
duration: 10
march: {velocity: [0.1, 0], spacing: 1.0}
models:
  - name: Rover
    radius: 0.3
    wheel_separation: 0.4
    linear: 0.5
    angular: 1.5
    wheel_acceleration: 0.8
    reverse: 0
    command_topic: base/cmd_vel
robots:
  - {name: a, pose: [0, 0]}
  - {name: b, pose: [1, 0], model: Rover}
  - {name: c, pose: [2, 0], model: TurtleBot4}
  - {name: d, pose: [3, 0], model: turtlebot4, safety_radius: 0.13}
"""


def test_each_robot_has_its_models_radius_limits_and_topics_also_after_saving():
    scenario = parse_scenario(LAB)
    assert parse_scenario(dump_scenario(scenario)) == scenario
    assert [robot.safety_radius for robot in scenario.robots] == [0.13, 0.3, 0.18, 0.13]
    assert [scenario.limits_of(n).reverse for n in range(3)] == [None, 0, 0.1]
    assert [scenario.model_of(n).command_topic for n in range(2)] == ["cmd_vel", "base/cmd_vel"]
    common = scenario.common_limits
    assert (common.linear, common.angular, common.wheel_acceleration) == (0.211, 1.5, 0.8)
    assert scenario_warnings(scenario)[0].startswith("safety_radius: 0.13 m does not cover a turt")


def test_a_new_model_or_a_change_to_an_own_one_brings_its_limits():
    rovers = with_key(parse_scenario(LAB), "model", "Rover")
    assert (rovers.limits.linear, rovers.limits.reverse, rovers.safety_radius) == (0.5, 0, 0.3)
    assert with_key(rovers, "models[1].linear", 0.4).limits.linear == 0.4
    assert with_key(rovers, "model", "burger").limits.reverse is None


def test_a_turtlebot4_whose_reverse_limit_is_lifted_stays_so_after_saving():
    free = with_key(with_key(parse_scenario(LAB), "model", "turtlebot4"), "limits.reverse", "none")
    assert parse_scenario(dump_scenario(free)).limits.reverse is None


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("robots[2].model", "rovr", r"robots\[2\].model: 'rovr' is unknown; did you mean 'Rover'"),
        ("robots[1].model", "point", "only one of them has wheels"),
        ("models[1].name", "Burger", "a model 'Burger' already"),
        ("models[1].command_topic", "/a/cmd_vel", "not a topic in a robot's namespace"),
        ("models[1].command_topic", "../a/cmd_vel", "not a topic in a robot's namespace"),
        ("models[1].command_topic", "odom", "has another use"),
        ("models[1].linear", 0.05, "this Rover cannot reach 0.1 m/s"),
    ],
)
def test_a_model_that_cannot_work_is_refused(key, value, message):
    with pytest.raises(ScenarioError, match=message):
        with_key(parse_scenario(LAB), key, value)


def test_start_poses_may_be_left_out_unless_something_needs_them():
    scenario = parse_scenario(LAB.replace("pose: [1, 0], ", "").replace("pose: [2, 0], ", ""))
    assert parse_scenario(dump_scenario(scenario)) == scenario
    assert [robot.pose is None for robot in scenario.robots] == [False, True, True, False]
    with pytest.raises(ScenarioError, match=r"robots\[2\].pose: missing; .* a simulation needs"):
        simulate(scenario)
    with pytest.raises(ScenarioError, match=r"march\.distance needs it"):
        with_key(scenario, "march.distance", 2)
    with pytest.raises(ScenarioError, match=r"robots\[4\].pose: 'd' starts inside robot 'a'"):
        with_key(scenario, "robots[4].pose", [0.1, 0])
