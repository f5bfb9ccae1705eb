"""Gazebo as a check on the built-in simulator: the same scenario in both."""

import pytest
from gazebo.launching import Bag, figures, in_line_at, saved

from line_march.scenario import load_scenario
from line_march.sim.simulator import simulate
from line_march.sweep.campaign import campaign_scenario

pytestmark = pytest.mark.gazebo


@pytest.mark.parametrize("seed", range(5))
def test_a_campaign_scenario_is_safe_ends_in_line_and_forms_up_as_simulated(launch, tmp_path, seed):
    scenario = campaign_scenario(seed)
    run = launch("gazebo", scenario=saved(scenario, tmp_path), record=True, speed=2.5)
    run.finish(timeout=1200)
    bag = Bag(run.out / "bag")
    real, simulated = bag.judge(scenario).summary, simulate(scenario).summary
    print(figures(real, bag), f"; simulated first line {simulated.time_to_line:.1f} s", sep="")
    assert real.is_safe
    assert real.ends_in_line
    assert real.time_to_line == pytest.approx(simulated.time_to_line, rel=0.2)


def test_the_papers_method_gets_through_its_four_phases_on_a_stronger_waffle(launch):
    scenario = load_scenario("paper_gazebo")
    run = launch("gazebo", scenario="paper_gazebo", record=True).finish(timeout=1800)
    bag = Bag(run.out / "bag")
    summary = bag.judge(scenario).summary
    print(figures(summary, bag), "; order ", " ".join(summary.final_order), sep="")
    assert summary.is_safe
    for end in (52, 129.9, 159.9, scenario.duration):
        assert in_line_at(summary, end), f"not in line at {end} s"
