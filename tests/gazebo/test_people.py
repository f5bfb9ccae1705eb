"""Five Burgers on AMCL among people whom Gazebo's lidars see, judged by Gazebo's own poses."""

import pytest
from gazebo.launching import Bag

pytestmark = [pytest.mark.gazebo, pytest.mark.amcl]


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
