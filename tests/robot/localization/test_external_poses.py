"""Motion capture and AMCL in closed loop, judged by the true poses."""

import numpy as np
import pytest
from onboard import Lab
from ros.scenarios import burgers

from line_march.fleet.messages import Condition

ASIDE = np.array([0.0, 0.5, 0.0])


def assert_marches_in_line(lab):
    before = lab.x
    lab.watch(2)
    assert lab.x - before == pytest.approx(0.2, abs=0.02)
    assert lab.gaps == pytest.approx(0.5, abs=0.015)
    assert lab.spread < 0.025


@pytest.mark.parametrize(
    ("source", "answers", "seconds"), [("amcl", True, 4), ("amcl", False, 6), ("mocap", False, 1)]
)
def test_lasting_correction_is_taken_up_and_the_line_goes_on(source, answers, seconds):
    lab = Lab(burgers(3), source)
    robot = lab.robots[1]
    robot.error, robot.answers = ASIDE, answers
    lab.start().watch(15)
    assert lab.spread > 0.45
    robot.error = 0.0
    assert lab.watch(seconds).misplacement(1) < 0.03
    assert_marches_in_line(lab.watch(12))


@pytest.mark.parametrize("source", ["amcl", "mocap"])
def test_pose_that_is_mended_before_the_start_counts_at_once(source):
    lab = Lab(burgers(3), source)
    robot = lab.robots[1]
    robot.error, robot.answers = np.array([1.0, -1.0, 2.0]), False
    assert lab.watch(2).misplacement(1) > 1
    robot.error = 0.0
    if source == "amcl":
        robot.update_amcl()
    assert lab.watch(0.5).misplacement(1) < 0.001
    assert lab.conditions == {Condition.READY}
    assert_marches_in_line(lab.start().watch(15))


def test_pose_that_is_mended_during_a_stop_is_taken_up_at_rest():
    lab = Lab(burgers(2), "amcl")
    lab.robots[1].error = ASIDE
    lab.start().watch(5).call("stop")
    lab.watch(2).robots[1].error = 0.0
    lab.robots[1].update_amcl()
    assert lab.watch(2).misplacement(1) < 0.001


@pytest.mark.parametrize("source", ["amcl", "mocap"])
@pytest.mark.parametrize("leap", [ASIDE, (0.0, 0.0, 3.0)], ids=["place", "heading"])
def test_one_wild_pose_neither_stops_nor_moves_a_robot(source, leap):
    lab = Lab(burgers(2), source).start().watch(15)
    lab.robots[1].wild = [np.array(leap)]
    for _ in lab.steps(8):
        assert lab.conditions == {Condition.READY}
        assert lab.spread < 0.025
    assert not lab.robots[1].wild


@pytest.mark.parametrize(
    ("source", "wild"),
    [("mocap", [ASIDE] * 6), ("mocap", [ASIDE, -ASIDE] * 20), ("amcl", [ASIDE, -ASIDE] * 2)],
    ids=["swapped markers", "scattered capture", "scattered amcl"],
)
def test_poses_that_leap_and_do_not_last_stop_the_robot_until_good_ones_come(source, wild):
    lab = Lab(burgers(2), source).start().watch(15)
    lab.robots[1].wild, seen = list(wild), set()
    for _ in lab.steps(8):
        seen |= lab.conditions
        assert lab.misplacement(1) < 0.03
    assert Condition.NO_POSE in seen
    assert_marches_in_line(lab.watch(10))


@pytest.mark.parametrize("answers", [True, False])
def test_restarted_marcher_does_not_take_the_latched_pose_for_the_present_one(answers):
    lab = Lab(burgers(2), "amcl").start().watch(10)
    robot = lab.robots[1]
    next(_ for _ in lab.steps(3) if lab.x[1] - robot.last_fix.pose[0] > 0.2)
    robot.answers = answers
    lab.restart("tb2")
    for _ in lab.steps(3):
        assert robot.marcher.condition is not Condition.READY or lab.misplacement(1) < 0.03
    if answers:
        assert_marches_in_line(lab.watch(8))
    else:
        assert 1 not in lab.moving
        assert "old, latched" in robot.says


@pytest.mark.parametrize(
    ("offset", "condition"), [(0.0, Condition.READY), (2.0, Condition.NO_POSE)]
)
def test_old_latched_pose_counts_before_the_start_only_if_it_is_on_the_mark(offset, condition):
    lab = Lab(burgers(1), "amcl")
    robot = lab.robots[0]
    robot.error, robot.answers = np.array([offset, 0.0, 0.0]), False
    lab.watch(10)
    lab.restart("tb1")
    assert lab.watch(1).conditions == {condition}


@pytest.mark.parametrize("source", ["mocap", "amcl"])
@pytest.mark.parametrize("skews", [(1.0, 2.5), (0.2, 0.45), (-0.3, -2.0), (4.9, 300.0)])
def test_gaps_are_true_whatever_the_clocks_say(source, skews):
    lab = Lab(burgers(3), source)
    lab.robots[1].skew, lab.robots[2].skew = skews
    assert_marches_in_line(lab.start().watch(15))


@pytest.mark.parametrize("step", [-2.0, -0.4, 0.4, 2.0])
def test_robot_whose_clock_is_set_during_the_march_keeps_its_place(step):
    lab = Lab(burgers(2), "mocap", clock_skew=0).start().watch(15)
    lab.robots[1].skew = step
    for _ in lab.steps(5):
        assert lab.gaps == pytest.approx(0.5, abs=0.02)
