import numpy as np
import pytest
from control import transcription
from fleets import fleet

from line_march import load_scenario, simulate, with_key
from line_march.control.policies.tracking import repulsion

# Spans in line, and the two least margins, from an independent implementation of the paper.
REFERENCE = {
    "paper_obstacle": ([(1.95, 3.38), (6.18, 10)], 0.117, 0.193),
    "paper_failure": ([(0.39, 1.0), (2.8, 5)], 0.165, None),
    "paper_discrete": ([(1.95, 2.98), (6.38, 8), (9.81, 11), (12.18, 15)], 0.040, 0.195),
    "paper_unicycle": ([(39.6, 53.4), (117.9, 130), (151.4, 160), (201.7, 218.8)], 0.555, 1.501),
}


@pytest.mark.parametrize("name", REFERENCE)
def test_paper_case_matches_the_reference(name):
    scenario = load_scenario(name)
    spans, robot_margin, obstacle_margin = REFERENCE[name]
    summary = simulate(scenario, max_frames=1).summary
    labels = [2, 1, 3, 5] if name == "paper_failure" else [2, 1, 3, 4, 5]
    assert summary.final_order == tuple(f"r{label}" for label in [*labels, 6, 7, 8, 9, 10])
    np.testing.assert_allclose(summary.in_line, spans, atol=0.002 * scenario.duration)
    assert summary.min_robot_margin == pytest.approx(robot_margin, abs=0.001)
    assert summary.min_obstacle_margin == pytest.approx(obstacle_margin, abs=0.001)


@pytest.mark.parametrize("name", REFERENCE)
def test_paper_case_matches_a_line_by_line_transcription_at_every_step(name):
    scenario = load_scenario(name)
    path = simulate(scenario).trajectory
    assert np.abs(path.x + 1j * path.y - transcription.march(scenario)).max() < 1e-6


def after_robot_4_fails(policy):
    """Give each robot's final place along the march, and its final speed."""
    scenario = with_key(load_scenario("paper_failure"), "policy", policy)
    path = simulate(scenario).trajectory
    along = path.x * scenario.march.direction[0] + path.y * scenario.march.direction[1]
    return along[-1], (along[-1] - along[-101]) / 0.1


def test_virtual_structure_leaves_a_gap_of_two_spacings():
    along, _ = after_robot_4_fails("virtual_structure")
    assert -np.diff(np.delete(along, 3)) == pytest.approx([4, 4, 8, 4, 4, 4, 4, 4], abs=0.01)


def test_fixed_chain_strands_the_robots_behind_the_failure():
    along, speed = after_robot_4_fails("fixed_chain")
    assert speed[:3] == pytest.approx(np.hypot(-8, 12), abs=0.01)
    assert speed[4:] == pytest.approx(0, abs=0.2)
    assert (along[4:] < along[3]).all()


def test_dynamic_chain_closes_up():
    along, speed = after_robot_4_fails("paper")
    assert np.diff(np.sort(np.delete(along, 3))) == pytest.approx(4, abs=0.01)
    assert np.delete(speed, 3) == pytest.approx(np.hypot(-8, 12), abs=0.01)


@pytest.mark.parametrize("floor", [1e-3, 1e-6])
def test_ten_times_the_period_breaks_the_safety_distance_however_large_zeta_is_inside(floor):
    scenario = with_key(load_scenario("paper_discrete"), "period", 0.01)
    points = transcription.march(scenario, lambda zone: floor * zone)
    first, second = np.triu_indices(10, 1)
    theirs = np.abs(points[:, first] - points[:, second]).min(axis=1) - 2
    # The figures are those of the transcription, which shares no control code with the product.
    for margins in (theirs, simulate(scenario).series.robot_margin):
        assert (np.argmax(margins < 0), margins.argmin()) == (29, 1109)
        assert margins[[29, 1109]] == pytest.approx([-0.088, -1.12], abs=0.001)


def test_repulsion_follows_the_formula_and_ends_at_the_zone():
    assert repulsion(2.5, 2.0, 1.5, 10.0) == pytest.approx(10.0)
    assert repulsion(3.0, 2.0, 1.5, 10.0) == repulsion(9.0, 2.0, 1.5, 10.0) == 0.0


@pytest.mark.parametrize("distance", [2.0, 1.0, 0.0])
def test_repulsion_at_or_inside_the_safety_distance_is_large_finite_and_outward(distance):
    assert repulsion(distance, 2.0, 1.5, 10.0) == pytest.approx(9990.0)


def test_each_robot_swings_its_repulsion_by_its_own_angle():
    robots = [
        {"name": "left", "pose": [0, 0], "swing_degrees": 30, "swing_rate": 100 * np.pi / 2},
        {"name": "wide", "pose": [0, -1], "safety_radius": 0.4},
    ]
    keys = {"model": "point", "policy": "paper", "period": 0.01, "duration": 0.02}
    scenario = fleet([], robots=robots, safety_radius=0.1, gains={"kappa2": 0.01}, **keys)
    path = simulate(scenario).trajectory
    push = 0.01 / 0.5 - 0.01 / 0.75
    # Both push along y at first; one step later the swing is at its peak.
    assert np.diff(path.y[:, 0]) / 0.01 == pytest.approx([push, push * np.cos(np.pi / 6)], rel=1e-3)
    assert np.diff(path.x[:, 0]) / 0.01 == pytest.approx([0.1, 0.1 - push / 2], rel=1e-3)
