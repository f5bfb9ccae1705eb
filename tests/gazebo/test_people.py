"""Burgers among people whom Gazebo's lidars see, judged by Gazebo's own poses."""

import pytest
from gazebo.launching import Bag, saved, three_burgers

pytestmark = pytest.mark.gazebo


def test_person_who_walks_through_a_robot_is_seen_and_does_not_push_it(launch, tmp_path):
    # The walker comes late, when legs that sank would be out of the lidar's sight.
    walker = {"name": "walker", "path": [[-4, 0.1], [4, 0.1]], "times": [0, 8], "start": 8}
    scenario = three_burgers(
        march={"speed": 0.1, "spacing": 0.6},
        robots=[{"name": "tb1", "pose": [0, 0, 0]}],
        people=[walker],
        duration=16,
    )
    run = launch("gazebo", scenario=saved(scenario, tmp_path), record=True, speed=2.0).finish()
    assert run.summary["robots"]["tb1"]["path_length"] < 0.01
    assert [contact["by_robot"] for contact in run.summary["people"]["contacts"]] == [False]
    assert sum(len(each.id) for each in Bag(run.out / "bag").messages("/line_march/tracks")) > 5


@pytest.mark.amcl
def test_line_crosses_the_busy_office_and_drives_into_nobody(launch):
    run = launch("gazebo", scenario="office_busy", localization="amcl", record=True, speed=2.0)
    summary, bag = run.finish(timeout=1500).summary, Bag(run.out / "bag")
    people, margin = summary["people"], min(summary["min_robot_margin"], summary["min_wall_margin"])
    touches = f"{len(people['contacts'])} touches by people"
    print(f"\nat the goal at {summary['time_to_goal']} s; least margin {margin:.3f} m; {touches}")
    assert summary["arrived"]
    assert summary["ends_in_line"]
    assert margin > 0
    assert not any(contact["by_robot"] for contact in people["contacts"])
    assert people["min_room"] < 0.3
    assert 5 < people["time_lost"] < 60
    assert sum(len(each.id) for each in bag.messages("/line_march/tracks")) > 50
    assert len(bag.messages("/line_march/people_frames")) == len(bag.messages("/line_march/frames"))
