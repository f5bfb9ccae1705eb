import numpy as np
import pytest
from line_march_ros.monitor.recorder import Recorder
from ros.air import report, started_fleet
from ros.scenarios import burgers

from line_march.analysis.measures.trajectory import Trajectory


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
