import numpy as np
import pytest
from fleets import PERFECT, file_of, fleet
from onboard import Lab

from line_march import load_scenario, simulate, with_key
from line_march.control import FormationController
from line_march.robot.stuck import StuckWatch


def test_neighbours_swap_only_when_one_is_clearly_ahead():
    controller = FormationController(fleet([(0, 0, 0), (-0.01, 1, 0)]))
    heads = [
        controller.decide(0.0, [(0, 0, 0), (x, 1, 0)], [True, True]).order[0]
        for x in (0.05, 0.07, -0.05, -0.07)
    ]
    assert heads == [0, 1, 1, 0]


def test_recovered_robot_joins_where_it_stands():
    failures = [{"robot": "r2", "start": 5, "end": 22}]
    run = simulate(fleet(file_of(8), failures=failures, duration=70))
    ahead = np.delete(run.trajectory.x[440] - run.trajectory.x[440, 1], 1)
    # One that is just passing may end up on either side.
    assert 3 <= (ahead > 0.3).sum() <= run.summary.final_order.index("r2") <= (ahead > -0.3).sum()
    assert (ahead < -0.3).sum() >= 3
    assert run.summary.ends_in_line


def test_papers_unicycles_are_in_line_within_15_s_of_the_start_and_of_the_rejoin():
    scenario = with_key(load_scenario("paper_unicycle"), "policy", "safe")
    summary = simulate(scenario, max_frames=1).summary
    delays = {event.kind: event.time_to_line for event in summary.events}
    assert delays["start"] <= 15
    assert delays["recovery"] <= 15
    assert summary.is_safe


def test_line_eases_off_for_a_stuck_robot_but_not_for_ever(monkeypatch):
    # One that noticed would say so, and be left behind at once.
    monkeypatch.setattr(StuckWatch, "observed", lambda *_: None)
    lab = Lab(fleet(file_of(3), sensing=PERFECT, period=0.1, duration=160), "exact").start()
    lab.set_fault("r3", "wheels_stuck")
    speed = np.diff(lab.watch(159.9).track(lab.began)[::50, 0, 0]) / 5
    # The slowest pace is 40% of the marching speed.
    assert speed.min() == pytest.approx(0.04, abs=0.003)
    assert speed[-1] == pytest.approx(0.1, abs=0.003)


@pytest.mark.parametrize("push", [(0.3, 0), (-0.2, 0), (0, 0.4), (1.5, 0)])
def test_disturbance_at_the_front_of_100_is_no_larger_at_the_tail(push):
    poses = file_of(100)
    calm = simulate(fleet(poses, sensing=PERFECT, duration=40)).trajectory
    poses[0] = (*push, 0.0)
    run = simulate(fleet(poses, sensing={**PERFECT, "delay": 0.06}, duration=40))
    path = run.trajectory
    strayed = np.hypot(path.x - calm.x, path.y - calm.y).max(axis=0)
    gap_error = np.abs(-np.diff(path.x) - 0.6).max(axis=0)
    assert strayed[-1] <= strayed[0]
    assert gap_error[3:].max() < 0.005
    assert run.summary.ends_in_line


def test_speed_between_the_firmwares_steps_leaves_no_lasting_error():
    march = {"velocity": [0.0766, 0], "spacing": 0.6}
    path = simulate(fleet(file_of(5), march=march, duration=200)).trajectory
    assert (path.x[-1] - path.x[-2001]) / 100 == pytest.approx(0.0766, abs=0.001)
    assert -np.diff(path.x[-2000:]).mean(axis=0) == pytest.approx(0.6, abs=0.002)


def test_zero_velocity_halts_in_formation_and_reversing_makes_the_tail_the_head():
    lab = Lab(fleet(file_of(3), sensing=PERFECT), "exact").start().watch(3)
    assert not lab.steer(0).watch(3).driven_within(1)
    assert -np.diff(lab.x) == pytest.approx(0.6, abs=0.01)
    lab.steer(-0.1).watch(12)
    assert lab.chain.formation.order.tolist() == [2, 1, 0]
    *_, heading, linear, _ = np.array([rows[-1] for rows in lab.truth.values()]).T
    assert linear * np.cos(heading) == pytest.approx(-0.1, abs=0.011)
    assert np.cos(heading) == pytest.approx(-1, abs=0.01)


def test_halted_line_stands_still_in_spite_of_noise():
    march = {"velocity": [0.1, 0], "spacing": 0.6, "distance": 1}
    run = simulate(fleet([(0, 0, 0), (-0.3, 0.8, 2), (-1, -0.5, -1)], march=march))
    assert np.ptp(run.trajectory.x[-400:], axis=0).max() < 0.002
    assert run.series.gap_error[-1] < 0.03
    assert run.series.spread[-1] < 0.03
