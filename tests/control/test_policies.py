"""What both dynamic policies promise."""

import numpy as np
import pytest
from fleets import file_of, fleet
from hypothesis import given
from hypothesis import strategies as st

from line_march import load_scenario, simulate, with_key
from line_march.control import FormationController

pytestmark = pytest.mark.parametrize("policy", ["paper", "safe"])
IDEAL = {"period": 0.01, "gains": {"kappa1": 1.5, "kappa2": 0.02, "beta": 1, "look_ahead": 0.05}}


@pytest.mark.parametrize("label", range(1, 11))
def test_whichever_robot_fails_the_rest_march_in_line_again(policy, label):
    scenario = with_key(load_scenario("paper_failure"), "failures[1].robot", f"r{label}")
    scenario = with_key(with_key(scenario, "duration", 8), "policy", policy)
    summary = simulate(scenario, max_frames=1).summary
    assert summary.ends_in_line
    assert summary.is_safe
    assert set(summary.final_order) == set(scenario.names) - {f"r{label}"}


@pytest.mark.parametrize("model", ["point", "unicycle"])
def test_one_robot_alone_marches_at_the_marching_velocity(policy, model):
    run = simulate(fleet([(0, 0, 0)], model=model, policy=policy))
    assert (run.trajectory.x[-1, 0], run.trajectory.y[-1, 0]) == pytest.approx((6, 0), abs=0.01)
    assert run.summary.ends_in_line
    assert run.summary.min_robot_margin is None


@pytest.mark.parametrize("model", ["point", "unicycle"])
def test_exact_tie_for_the_head_goes_to_the_lowest_label(policy, model):
    abreast = [(0, y, 0) for y in (0, 1, -1, 2)]
    run = simulate(fleet(abreast, model=model, policy=policy, **IDEAL))
    assert run.summary.ends_in_line
    assert run.summary.final_order[0] == "r1"


def test_fleet_stands_while_all_have_failed_and_marches_on_after(policy):
    failures = [{"robot": f"r{label}", "start": 10, "end": 20} for label in (1, 2, 3)]
    run = simulate(fleet(file_of(3), model="unicycle", policy=policy, failures=failures, **IDEAL))
    assert np.ptp(run.trajectory.x[1000:2001], axis=0).max() == 0
    assert run.summary.in_line[0][1] == pytest.approx(10, abs=0.02)
    assert run.summary.ends_in_line


@given(st.lists(st.tuples(st.integers(-3, 3), st.booleans()), min_size=1, max_size=12))
def test_chain_has_no_cycle_no_shared_leader_and_no_failed_leader(policy, robots):
    poses = [(x, label, 0) for label, (x, _) in enumerate(robots)]
    working = np.array([works for _, works in robots])
    formation = FormationController(fleet(poses, policy=policy)).decide(0.0, poses, working)
    leaders = formation.leader[formation.leader >= 0]
    assert len(set(leaders)) == len(leaders)
    assert working[leaders].all()
    assert not formation.moves[~working].any()
    assert (formation.moves & (formation.leader < 0)).sum() == working.any()
    for robot in range(len(robots)):
        for _ in robots:
            robot = formation.leader[robot] if robot >= 0 else robot
        assert robot == -1


def test_line_halts_in_formation_at_the_marching_distance(policy):
    march = {"velocity": [0.1, 0], "spacing": 0.6, "distance": 2}
    scenario = fleet(file_of(3), model="point", policy=policy, march=march, **IDEAL)
    path = simulate(scenario).trajectory
    assert path.x[-1] == pytest.approx([2, 1.4, 0.8], abs=0.02)
    assert path.x.max() < 2.01
