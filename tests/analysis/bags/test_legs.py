from dataclasses import replace

import pytest
from fleets import file_of, fleet
from floors import DOOR, EAST, WEST, file_from, floor_of, trip

from line_march import Route, measure, simulate
from line_march.analysis.bags import BagWriter, analyze_bag
from line_march.geometry.route import Leg


def through_a_bag(path, scenario, folder, **options):
    with BagWriter(folder / "bag", scenario) as bag:
        for start in range(0, len(path), 100):
            bag.add(path.frames(slice(start, start + 100)))
    return analyze_bag(folder / "bag", **options)


def test_bag_of_a_trip_holds_the_map_and_each_route_and_measures_the_same(tmp_path):
    keys = {"failures": [{"robot": "r2", "start": 3}], "duration": 45, "period": 0.1}
    scenario = trip(floor_of(WEST, EAST, DOOR), file_from(2.5, 1, 3), [(6, 1.5)], **keys)
    run = simulate(scenario)
    again = through_a_bag(run.trajectory, scenario, tmp_path)
    assert (len(again.trajectory.legs), again.scenario.map) == (2, scenario.map)
    assert again.summary == run.summary
    assert run.summary.arrived


@pytest.mark.parametrize("poses", [(), ("/*/odom",)], ids=["frames", "odometry"])
def test_bag_of_a_halted_line_is_judged_against_the_halt(poses, tmp_path):
    scenario = fleet(file_of(2), duration=12)
    path = simulate(scenario).trajectory
    path.x[120:], path.y[120:] = path.x[120], path.y[120]
    assert not measure(path, scenario).summary.ends_in_line
    path = replace(path, legs=(*path.legs, Leg(6.0, Route.straight((1, 0)), 0.0)))
    summary = through_a_bag(path, scenario, tmp_path, poses=poses).summary
    assert summary.in_line == ((pytest.approx(1.6, abs=0.2), 12),)
