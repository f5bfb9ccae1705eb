"""Other people's bags, from the file to the measures."""

import math

import numpy as np
import pytest
from analysis.bags.recordings import (
    EPOCH,
    drive,
    line_of_three,
    notes,
    samples,
    scenario_of_three,
    travel,
)

from line_march.analysis.bags import BagError, analyze_bag


def with_tb2(messages):
    return [each for each in line_of_three() if each[0] != "/tb2/odom"] + list(messages)


def from_zero(x=0.0, heading=0.0):
    return [each for n in (1, 2, 3) for each in drive(f"/tb{n}/odom", x, heading=heading)]


def test_robots_of_different_rates_are_aligned_on_header_time(analyze):
    late = [(*each[:2], each[2] + 0.15, each[3]) for each in drive("/tb2/odom", 4.4, rate=33)]
    run = analyze(with_tb2(late), scenario_of_three())
    assert samples(run) == [101, 331, 101]
    assert np.max(run.series.gap_error) < 1e-6
    assert run.summary.final_order == ("tb1", "tb2", "tb3")
    assert run.notes == run.estimated == ()


def test_a_dropout_is_unknown_and_breaks_the_span_in_line(analyze):
    heard = [each for each in drive("/tb2/odom", 4.4) if not 4.05 < each[2] - EPOCH < 6]
    run = analyze(with_tb2(heard), scenario_of_three())
    unknown = run.trajectory.time[np.isnan(run.trajectory.x[:, 1])]
    assert unknown[[0, -1]] == pytest.approx([4.05, 5.95])
    assert run.summary.in_line == ((1.5, 4.0), (7.5, 10.0))
    assert run.notes == ("tb2 is silent from 4.00 to 6.00 s: nothing is measured of it there.",)


@pytest.mark.parametrize(
    ("stamp", "warning"),
    [(lambda time: EPOCH + time + 90, "/tb2/odom is 90.00 s ahead"), (lambda _: 0, "zero")],
)
def test_a_skewed_or_missing_clock_still_gives_the_line_with_a_warning(analyze, stamp, warning):
    run = analyze(with_tb2(drive("/tb2/odom", 4.4, stamp=stamp)), scenario_of_three())
    assert run.summary.in_line == ((1.5, 10.0),)
    assert warning in notes(run)


def test_the_clock_can_be_chosen(analyze):
    skewed = with_tb2(drive("/tb2/odom", 4.4, stamp=lambda time: EPOCH + time + 2))
    as_stamped = analyze(skewed, scenario_of_three(), clock="header")
    assert np.nanmax(as_stamped.series.gap_error) == pytest.approx(0.2, abs=1e-6)
    assert analyze(skewed, scenario_of_three(), clock="receive").summary.ends_in_line


def test_stamps_years_apart_are_refused_rather_than_resampled(analyze):
    skewed = with_tb2(drive("/tb2/odom", 4.4, stamp=lambda time: 5 + time))
    with pytest.raises(BagError, match="try --clock receive"):
        analyze(skewed, clock="header")


@pytest.mark.parametrize(("x", "heading"), [(0, 0), (0.4, 1.0)])
def test_odometry_from_one_spot_is_placed_at_the_scenarios_poses(analyze, x, heading):
    robots = [{"name": f"tb{n}", "pose": [2, -0.6 * n, math.pi / 2]} for n in (1, 2, 3)]
    scenario = scenario_of_three(robots=robots, march={"velocity": [0, 0.1], "spacing": 0.6})
    run = analyze(from_zero(x, heading), scenario)
    assert run.trajectory.x[-1] == pytest.approx([2, 2, 2])
    assert run.trajectory.y[-1] == pytest.approx([0.4, -0.2, -0.8])
    assert run.trajectory.heading[-1] == pytest.approx([math.pi / 2] * 3)
    assert run.summary.ends_in_line
    assert "placed at the scenario's start poses" in notes(run)


def test_world_poses_recorded_late_are_moved_only_on_request(analyze):
    late = [each for each in line_of_three() if each[2] > EPOCH + 3]
    run = analyze(late, scenario_of_three())
    assert run.trajectory.x[0] == pytest.approx([5.3, 4.7, 4.1])
    assert "--anchor always" in notes(run)
    moved = analyze(late, scenario_of_three(), anchor="always")
    assert moved.trajectory.x[0] == pytest.approx([5, 4.4, 3.8])


@pytest.mark.parametrize("options", [{}, {"scenario": scenario_of_three(), "anchor": "never"}])
def test_robots_that_start_on_one_spot_are_warned_of(analyze, options):
    run = analyze(from_zero(), **options)
    assert "start on one spot" in notes(run)
    assert run.summary.min_margin is None
    assert [robot.path_length for robot in run.summary.robots.values()] == pytest.approx([1] * 3)


def test_without_a_scenario_the_march_is_estimated_and_marked(analyze):
    along = np.array([math.cos(2), math.sin(2)])
    run = analyze(
        [each for n in range(3) for each in drive(f"/r{n}/odom", *(0.9 * n * along), heading=2)]
    )
    assert run.scenario.march.velocity == pytest.approx(0.1 * along, abs=1e-6)
    assert run.scenario.march.spacing == pytest.approx(0.9)
    assert run.summary.final_order == ("r2", "r1", "r0")
    assert run.estimated == ("march.velocity", "march.spacing", "safety_radius")
    assert "are estimates" in notes(run)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_bag_of_very_few_poses_is_measured(analyze, count):
    run = analyze(drive("/odom", 1)[:count])
    assert samples(run) == [count]
    assert run.summary.duration == pytest.approx(0.1 * (count - 1), abs=1e-6)


def test_pose_topics_that_the_user_names_are_the_robots(analyze):
    kind = "geometry_msgs/msg/PoseStamped"
    mocap = [each for n in (1, 2) for each in drive(f"/r{n}/pose", n, kind=kind)]
    run = analyze([*mocap, *from_zero()], poses=["/r1/pose", "tail=/r2/pose"])
    assert run.trajectory.names == ("r1", "tail")
    assert run.summary.min_robot_margin == pytest.approx(1 - 0.26)


def test_an_obstacle_with_odometry_is_where_it_was_recorded(analyze):
    scenario = scenario_of_three(obstacles=[{"name": "cart", "position": [5, 9], "radius": 0.2}])
    assert analyze(line_of_three(), scenario).summary.min_obstacle_margin == pytest.approx(8.67)
    run = analyze([*line_of_three(), *drive("/cart/odom", 5, 1)], scenario)
    assert run.summary.min_obstacle_margin == pytest.approx(1 - 0.33)


def test_start_and_end_crop_the_bag_and_set_the_scenarios_clock(analyze):
    scenario = scenario_of_three(failures=[{"robot": "tb3", "start": 1}])
    run = analyze(line_of_three(), scenario, start=2, end=8)
    assert samples(run) == [61] * 3
    assert run.trajectory.x[[0, -1], 0] == pytest.approx([5.2, 5.8])
    assert [(event.time, event.kind) for event in run.summary.events][1] == (1.0, "failure")
    with pytest.raises(BagError, match="runs from 0 to 10 s, and holds nothing from 11"):
        analyze(line_of_three(), start=11)


def test_nan_poses_and_an_odometry_reset_are_reported(analyze):
    broken = drive("/odom", 3)[:50] + drive("/odom", math.nan)[50:52] + drive("/odom", -0.52)[52:]
    run = analyze(broken)
    assert samples(run) == [99]
    assert "2 poses on /odom are NaN" in notes(run)
    assert "robot leaps 3.49 m at 5.20 s" in notes(run)
    with pytest.raises(BagError, match="no pose on /odom can be used"):
        analyze(drive("/odom", math.nan))


@pytest.mark.parametrize(
    "options", [{"clock": "wall"}, {"anchor": "yes"}, {"up": "x"}, {"start": -1}, {"end": math.nan}]
)
def test_options_that_mean_nothing_are_refused_by_name(options):
    with pytest.raises(BagError, match=next(iter(options))):
        analyze_bag("unread", **options)


def test_a_robot_that_reports_late_where_its_leader_was_is_not_moved(analyze):
    late = [each for each in drive("/tb2/odom", 4.4) if each[2] > EPOCH + 6]
    run = analyze(with_tb2(late), scenario_of_three())
    assert run.trajectory.x[-1] == pytest.approx([6, 5.4, 4.8])
    assert "one spot" not in notes(run)


def test_a_robot_that_turned_at_the_origin_of_a_shared_frame_is_not_moved(analyze):
    robots = [{"name": "a", "pose": [0, 0, 1]}, {"name": "b", "pose": [-1, 0]}]
    run = analyze(drive("/a/odom", 0) + drive("/b/odom", -0.6), scenario_of_three(robots=robots))
    assert run.trajectory.x[-1] == pytest.approx([1, 0.4])


def test_a_lone_robot_from_zero_takes_the_scenarios_pose(analyze):
    run = analyze(drive("/odom", 0), scenario_of_three(robots=[{"pose": [0, 0, math.pi]}]))
    assert run.trajectory.x[-1] == pytest.approx([-1])


def test_an_obstacles_odometry_from_zero_is_not_taken_for_its_place(analyze):
    scenario = scenario_of_three(obstacles=[{"name": "cart", "position": [5, 9], "radius": 0.2}])
    run = analyze([*line_of_three(), *drive("/cart/odom", 0)], scenario)
    assert run.summary.min_obstacle_margin == pytest.approx(8.67)
    assert run.notes == ("cart starts at zero, so it was moved as the scenario says.",)


def test_two_robots_on_one_topic_are_noticed(analyze):
    other = drive("/odom", 3, stamp=lambda time: EPOCH + time + 0.03)
    assert "several robots publish on one topic" in notes(analyze(drive("/odom", 1) + other))
    run = analyze(drive("/odom", 1) + other + drive("/tb2/odom", 3.2))
    assert (list(run.sources), run.summary.min_margin) == (["robot", "tb2"], None)


@pytest.mark.parametrize(
    ("position", "margin", "outcome"),
    [
        ([5.5, -5], -0.33, "it was measured where the scenario has it"),
        ([5.5, 0], math.hypot(0.1, 1) - 0.33, "so its margin is unknown there"),
    ],
    ids=["as the scenario says", "elsewhere"],
)
def test_an_obstacles_dropout_is_filled_only_if_the_scenario_describes_it(
    analyze, position, margin, outcome
):
    crossing = travel("/cart/odom", lambda time: (5.5, time - 5, 0))
    heard = [each for each in crossing if not 4.05 < each[2] - EPOCH < 6]
    cart = {"name": "cart", "position": position, "velocity": [0, -position[1] / 5], "radius": 0.2}
    run = analyze([*line_of_three(), *heard], scenario_of_three(obstacles=[cart]))
    assert run.summary.min_obstacle_margin == pytest.approx(margin, abs=1e-5)
    (note,) = run.notes
    assert note.startswith("cart is silent from 4.00 to 6.00 s")
    assert outcome in note
