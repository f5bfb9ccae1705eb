from dataclasses import replace

import pytest
from fleets import file_of, fleet

from line_march.analysis.measures.meter import measure
from line_march.analysis.output.table import format_summary
from line_march.analysis.report.wording import facts
from line_march.errors import ScenarioError
from line_march.scenario import dump_scenario, parse_scenario, with_key
from line_march.sim.simulator import simulate


def marching(policy="safe", **march):
    return fleet(file_of(2), march={"spacing": 0.6, **march}, policy=policy)


@pytest.mark.parametrize("lead", [None, "r2"])
def test_led_scenario_reads_back_from_its_dump(lead):
    scenario = with_key(marching(speed=0.1, lead=lead), "tolerances.position", 0.1)
    assert parse_scenario(dump_scenario(scenario)) == scenario
    assert (scenario.position_tolerance, scenario.velocity_tolerance) == pytest.approx((0.1, 0.01))


@pytest.mark.parametrize(
    ("march", "message"),
    [
        ({"speed": 0.1, "lead": "r3"}, "march.lead: unknown robot 'r3'"),
        ({"lead": "r1"}, "march.speed: missing"),
        ({"velocity": [0.1, 0], "lead": "r1"}, "march.lead: does not go with velocity"),
        ({"speed": 0.1, "lead": "r1", "route": [[1, 1]]}, "march.lead: does not go with route"),
        ({"speed": 0.1, "loop": True}, "march.loop: needs two waypoints"),
        ({"speed": 0.1, "policy": "paper"}, "paper knows only a straight march"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(march, message):
    with pytest.raises(ScenarioError, match=message):
        marching(**march)


def test_wider_tolerances_change_what_is_in_line_and_no_motion_and_are_reported():
    strict = fleet([(0, 0, 0), (-1.2, 0.5, 0)], duration=8)
    loose = with_key(strict, "tolerances", {"position": 0.2, "velocity": 0.06})
    before, after = (simulate(each, compiled=False) for each in (strict, loose))
    assert (before.trajectory.x == after.trajectory.x).all()
    assert after.summary.time_to_line < before.summary.time_to_line - 1
    assert "tolerances" not in dump_scenario(strict)
    assert after.summary.to_dict()["position_tolerance"] == 0.2
    assert "0.2 m, 0.06 m/s" in format_summary(after)
    assert "tolerances 0.03 m and 0.01 m/s" in [fact.text for fact in facts(before)]


def test_line_that_stands_short_of_its_goal_by_less_than_the_tolerance_is_in_line():
    march = {"speed": 0.1, "spacing": 0.6, "route": [[0.5, 0]]}
    scenario = fleet(file_of(2), march=march, duration=12)
    motion = simulate(scenario, compiled=False).trajectory
    short = replace(motion, x=motion.x - 0.07)
    wide = with_key(scenario, "tolerances", {"position": 0.1, "velocity": 0.04})
    for judged_by, is_there in ((scenario, False), (wide, True)):
        summary = measure(short, judged_by, compiled=False).summary
        assert (summary.arrived, summary.ends_in_line) == (is_there, is_there)
