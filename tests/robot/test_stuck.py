import pytest
from ros.scenarios import burgers

from line_march.geometry.planar import AT_REST
from line_march.robot.stuck import StuckWatch


def convicted_at(command, pose=lambda time: AT_REST):
    watch = StuckWatch(burgers())
    for step in range(100):
        watch.observed(step * 0.05, pose(step * 0.05))
        if watch.stuck:
            return step * 0.05
        watch.commanded(step * 0.05, *command(step))
    return None


@pytest.mark.parametrize("command", [(0.1, 0.0), (-0.03, 0.0), (0.0, 0.5)])
def test_robot_that_is_told_to_move_and_does_not_is_stuck(command):
    assert convicted_at(lambda _: command) == pytest.approx(0.3)


def test_creeping_dithering_and_late_robots_are_not():
    assert convicted_at(lambda _: (0.01, 0.1)) is None
    assert convicted_at(lambda step: (0.2 * (-1) ** step, 0.0)) is None
    assert convicted_at(lambda _: (0.03, 0), lambda t: (0.03 * max(0, t - 0.2), 0, 0)) is None


def test_stuck_robot_tries_both_ways_now_and_then_until_it_turns():
    watch = StuckWatch(burgers())
    watch.observed(0.0, AT_REST)
    watch.commanded(0.0, 0.1, 0.0)
    watch.observed(1.0, AT_REST)
    assert [watch.probe(now) for now in (1.0, 2.9, 3.1, 3.4, 5.4)] == [0, 0, 0.5, 0, -0.5]
    watch.observed(5.5, (0.0, 0.0, -0.02))
    assert not watch.stuck
