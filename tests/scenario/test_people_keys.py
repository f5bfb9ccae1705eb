"""People in a scenario file."""

import pytest
from floors import WEST, floor_of
from people import among

from line_march.errors import ScenarioError
from line_march.scenario import dump_scenario, load_scenario, parse_scenario

FILE = """
duration: 10
march: {velocity: [0.1, 0], spacing: 0.6}
robots: [{pose: [0, 0]}]
people: [{name: walk, recording: walks.txt, start: 2, frame_rate: 4}]
"""


def test_scenario_with_people_reads_back_equal_and_one_without_names_none():
    busy = load_scenario("office_busy")
    assert parse_scenario(dump_scenario(busy)) == busy
    assert (busy.runs_onboard, busy.lidar_of(0).name) == (True, "lds02")
    assert not {"people", "caution", "keep"} & set(
        dump_scenario(among([])).replace(":", " ").split()
    )


def test_recording_becomes_people_who_travel_with_the_scenario(tmp_path):
    (tmp_path / "walks.txt").write_text(
        "# id frame x y\n7 10 100 0 180\n7 12 150 50 180\n3 11 0 -20\n"
    )
    scenario = parse_scenario(FILE, folder=tmp_path)
    assert [(each.name, each.path, each.times, each.start) for each in scenario.people] == [
        ("walk_3", ((0.0, -0.2),), (0.25,), 2.0),
        ("walk_7", ((1.0, 0.0), (1.5, 0.5)), (0.0, 0.5), 2.0),
    ]
    assert parse_scenario(dump_scenario(scenario)) == scenario
    with pytest.raises(ScenarioError, match="must hold its walks"):
        parse_scenario(FILE)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "cannot be read"),
        ("", "no walk"),
        ("1,2,3,4", "line 1"),
        ("1 2 nan 4", "not a finite"),
    ],
)
def test_broken_recording_is_refused_with_its_cause(tmp_path, text, words):
    if text is not None:
        (tmp_path / "walks.txt").write_text(text)
    with pytest.raises(ScenarioError, match=rf"people\[1\].recording: .*{words}"):
        parse_scenario(FILE, folder=tmp_path)


@pytest.mark.parametrize(
    ("person", "words"),
    [
        ({}, r"path: missing"),
        ({"path": [[2, 2]], "name": "r1"}, "duplicate name"),
        ({"path": [[2, 2], [3, 2]], "times": [1, 1]}, "2 rising times"),
        ({"path": [[2, 2]], "times": [1], "loop": True}, "does not go with loop"),
        ({"path": [[2, 2], [9, 2]]}, r"path\[2\]: this point is off the map"),
        ({"path": [[0.1, 0.1]]}, "this is on 'r1'"),
    ],
)
def test_person_who_cannot_be_is_refused(person, words):
    with pytest.raises(ScenarioError, match=words):
        among([person], count=1, goal=2, map=floor_of(WEST, origin=(-1, -1, 0)))


def test_straight_march_cannot_keep_to_a_side():
    with pytest.raises(ScenarioError, match=r"march\.keep: is for ways that are planned"):
        among([], march={"velocity": [0.1, 0], "spacing": 0.6, "keep": "right"})
