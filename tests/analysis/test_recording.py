import numpy as np
import pytest

from line_march.analysis.measures.align import Timeline, Track
from line_march.analysis.measures.recording import Recording
from line_march.scenario import scenario_from_dict

SCENARIO = scenario_from_dict(
    {
        "duration": 3,
        "march": {"velocity": [0.1, 0], "spacing": 0.6},
        "robots": [{"name": "a", "pose": [0, 0]}, {"name": "b", "pose": [1, 0]}],
        "obstacles": [{"position": [5, 1], "velocity": [0, 0.5], "radius": 0.2}],
        "failures": [{"robot": "b", "start": 1, "end": 2}],
    }
)
TIMES = np.arange(3.0)


def standing(x):
    return Track(np.array([[time, x, 0, 0] for time in TIMES]))


def test_what_was_not_recorded_follows_the_scenario():
    frames = Recording([standing(0), standing(1)]).frames(SCENARIO, TIMES)
    assert frames.working[:, 1].tolist() == [True, False, True]
    assert frames.obstacle_y[:, 0] == pytest.approx([1, 1.5, 2])
    assert (frames.leader == -1).all()


def test_what_was_recorded_overrides_the_scenario():
    recording = Recording(
        [standing(0), standing(1)],
        obstacles=[standing(7)],
        working=Timeline(np.array([0.5]), np.array([[False, True]])),
        leader=Timeline(np.array([2.0]), np.array([[1, -1]])),
    )
    frames = recording.frames(SCENARIO, TIMES)
    assert frames.working.tolist() == [[True, True], [False, True], [False, True]]
    assert frames.obstacle_x[:, 0].tolist() == [7, 7, 7]
    assert frames.leader[:, 0].tolist() == [-1, -1, 1]


@pytest.mark.parametrize(
    ("x", "filled", "outcome"),
    [(5.1, 5, "measured where the scenario has it"), (5.3, np.nan, "its margin is unknown")],
    ids=["as the scenario says", "further off than its radius"],
)
def test_unheard_obstacle_is_where_the_scenario_has_it_unless_it_went_elsewhere(x, filled, outcome):
    times = np.arange(31) / 10
    is_heard = ((times > 0.45) & (times < 1.05)) | ((times > 1.95) & (times < 2.55))
    cart = Track(np.array([[time, x, 1 + time / 2, 0] for time in times[is_heard]]))
    robot = Track(np.array([[time, 0, 0, 0] for time in times]))
    recording = Recording([robot, robot], obstacles=[cart])
    frames = recording.frames(SCENARIO, times)
    np.testing.assert_allclose(frames.obstacle_x[:, 0], np.where(is_heard, x, filled))
    known = np.isfinite(frames.obstacle_x[:, 0])
    assert frames.obstacle_y[known, 0] == pytest.approx(1 + times[known] / 2)
    (note,) = recording.silences(SCENARIO, (0, 3))
    assert note.startswith("obstacle1 is silent from 1.00 to 2.00 s, and 2 more times")
    assert outcome in note
