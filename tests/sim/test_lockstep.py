from line_march.sim.lockstep import PATIENCE, Lockstep


def test_step_waits_for_every_robot_but_gives_up_on_a_dead_one():
    lockstep = Lockstep(0.05, speed=0)
    for robot in (0, 1):
        lockstep.commanded(robot)
    assert lockstep.step(0.0)
    waits, last = [], 0.0
    for now in (step / 64 for step in range(1, 68)):
        lockstep.commanded(0)
        if lockstep.step(now):
            waits.append(now - last)
            last = now
    assert waits == [PATIENCE] * 4 + [1 / 64] * 3


def test_first_robot_to_answer_does_not_leave_the_others_a_step_behind():
    lockstep = Lockstep(0.05, speed=0)
    assert lockstep.step(0.0)
    lockstep.commanded(0)
    assert not any(lockstep.step(step / 64) for step in range(1, 16))
    lockstep.commanded(1)
    assert lockstep.step(PATIENCE)
    lockstep.commanded(0)
    assert not lockstep.step(PATIENCE + 0.01)
    lockstep.commanded(1)
    assert lockstep.step(PATIENCE + 0.01)


def test_stall_of_the_whole_computer_is_not_held_against_a_robot():
    lockstep = Lockstep(0.05, speed=0)
    lockstep.commanded(0)
    assert lockstep.step(0.0)
    assert not lockstep.step(10.0)
    lockstep.commanded(0)
    assert lockstep.step(10.001)


def test_speed_is_capped_and_is_real_time_when_nobody_commands():
    lockstep, idle = Lockstep(0.05, speed=5), Lockstep(0.05, speed=5)
    steps = 0
    for now in range(1000):
        lockstep.commanded(0)
        steps += lockstep.step(now / 1000)
    assert 99 <= steps <= 101
    assert 19 <= sum(idle.step(now / 1000) for now in range(1000)) <= 20
