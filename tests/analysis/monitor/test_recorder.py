import numpy as np
import pytest
from records import report, started_fleet
from ros.scenarios import burgers

from line_march.analysis.measures.trajectory import Trajectory
from line_march.analysis.monitor.recorder import Recorder


def record(reported, silent=(0, 0)):
    """Two robots at 0.1 m/s report at 30 Hz, on a clock that reads 100 at the start."""
    scenario = burgers(2, duration=10)
    recorder, fleet, chunks = Recorder(scenario), started_fleet(scenario), []
    for tick in range(320):
        time = tick / 30
        for robot in range(1 if silent[0] < time < silent[1] else 2):
            pose = (0.1 * time, robot, 0.0)
            fleet.record(robot, report(pose, tick + 2), time)
            if not reported:
                recorder.add_pose(robot, 100 + time, pose)
        recorder.add_chain(fleet.chain(time), 100 + time)
        if reported:
            recorder.add_reported_poses(fleet.chain(time), 100 + time)
        if tick % 15 == 0:
            chunks.append(recorder.take(100 + time))
    assert recorder.complete
    return Trajectory.join([chunk for chunk in chunks if chunk is not None])


@pytest.mark.parametrize("reported", [False, True])
def test_samples_at_another_rate_give_each_step_once(reported):
    frames = record(reported)
    assert frames.time == pytest.approx(np.arange(201) * 0.05)
    assert frames.x[:, 1] == pytest.approx(0.1 * frames.time)


@pytest.mark.parametrize("reported", [False, True])
def test_silent_robot_is_unknown_and_failed_until_it_is_back(reported):
    frames = record(reported, silent=(3, 8))
    assert frames.time[np.isnan(frames.x[:, 1])][[0, -1]] == pytest.approx([3.05, 7.95])
    assert frames.time[~frames.working[:, 1]][[0, -1]] == pytest.approx([3.4, 7.95])
    assert np.isfinite(frames.x[:, 0]).all()


@pytest.mark.parametrize("unheard", [(0, 11), (0, 2), (1, 3)], ids=["always", "at first", "later"])
def test_obstacle_that_is_not_heard_is_measured_where_the_scenario_has_it(unheard):
    truck = {"name": "truck", "position": [4, 1], "velocity": [-3, 0.5], "radius": 2}
    scenario = burgers(2, duration=5, obstacles=[truck])
    recorder, fleet = Recorder(scenario), started_fleet(scenario)
    # This is all that obstacle_node says until it has heard that the run began.
    recorder.add_obstacles(np.nan, np.array([[4, 1, 0, 0, 2]]))
    for tick in range(51):
        time = tick / 10
        recorder.add_chain(fleet.chain(time), 100 + time)
        for robot in range(2):
            recorder.add_pose(robot, 100 + time, (0.0, robot, 0.0))
        if not unheard[0] <= time < unheard[1]:
            # What is heard lags the scenario, so the frames show which of the two they hold.
            recorder.add_obstacles(time, np.array([[4.02 - 3 * time, 1 + time / 2, -3, 0.5, 2]]))
    frames = recorder.take(111)
    assert recorder.complete
    lag = frames.obstacle_x[:, 0] - (4 - 3 * frames.time)
    silent = (unheard[0] <= frames.time) & (frames.time < unheard[1])
    assert lag[silent] == pytest.approx(0, abs=1e-9)
    assert lag[frames.time >= unheard[1]] == pytest.approx(0.02)
    assert frames.obstacle_y[:, 0] == pytest.approx(1 + frames.time / 2)
