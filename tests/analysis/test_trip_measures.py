"""The measures of simulated trips, where avoiding and halting could lead them astray."""

from dataclasses import replace

import pytest
from fleets import disc, file_of, fleet

from line_march import measure, simulate

WALKER = disc(12, 0, 0.25, velocity=(-1, 0))
TEN_METRES = {"speed": 0.15, "spacing": 0.6, "route": [[10, 0]]}


@pytest.mark.parametrize("duration", [20, 100], ids=["cut short while avoiding", "to the goal"])
@pytest.mark.parametrize("failed", [[], ["r1"], ["r4"]], ids=["all work", "head", "tail"])
def test_route_keeps_its_length_while_the_line_leaves_it_for_a_walker(duration, failed):
    failures = [{"robot": name, "start": 14} for name in failed]
    keys = {"march": TEN_METRES, "obstacles": [WALKER], "failures": failures}
    run = simulate(fleet(file_of(4), duration=duration, **keys))
    assert abs(run.trajectory.y[:, 0]).max() > 1
    assert run.summary.route_length == pytest.approx(10, abs=0.02)


@pytest.mark.parametrize("failed", ["r1", "r2", "r4"])
def test_route_keeps_its_length_when_it_is_bent_round_a_failed_robot(failed):
    failures = [{"robot": failed, "start": 5, "end": 30}]
    run = simulate(fleet(file_of(4), duration=100, march=TEN_METRES, failures=failures))
    assert len(run.trajectory.legs) == 3
    # A head that is beside the new bend is projected on it. The bend adds what the last head drove.
    head = run.summary.final_order[0]
    driven = run.summary.robots[head].path_length + run.trajectory.x[0, int(head[1]) - 1]
    assert 10 - 0.25 < run.summary.route_length < driven + 0.02


def test_loop_without_recorded_routes_counts_each_lap_in_full():
    march = {**TEN_METRES, "route": [[3, 0], [3, 3], [0, 3], [0, 0]], "loop": True}
    scenario = fleet(file_of(4), duration=200, march=march)
    path = replace(simulate(scenario).trajectory, legs=())
    assert measure(path, scenario).summary.route_length == pytest.approx(30, abs=0.2)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "way",
    [{"speed": 0.18, "route": [[3, 0]]}, {"velocity": [0.18, 0], "distance": 3}],
    ids=["goal", "marching distance"],
)
def test_line_that_rolls_to_its_halt_stays_in_line(way, seed):
    poses = [(-0.5 * rank, 0, 0) for rank in range(4)]
    run = simulate(fleet(poses, duration=25, seed=seed, march={"spacing": 0.5, **way}))
    assert run.summary.in_line == ((pytest.approx(1.5, abs=0.7), 25),)
