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
