"""Whether robots share a frame, and what TF does about it."""

import math

import numpy as np
import pytest
from analysis.bags.recordings import (
    captured_with_y_up,
    drive,
    notes,
    samples,
    scenario_of_three,
    transforms,
)


def ahead(time):
    return 0.1 * time, 0.0, 0.0


def localised(name, start, layout):
    """Odometry from zero, and the transforms that put it at `start` in the map."""
    topic, prefix = ("/tf", f"{name}/") if layout == "prefixed" else (f"/{name}/tf", "")
    odom, base = f"{prefix}odom", f"{prefix}base_footprint"
    return [
        *drive(f"/{name}/odom", 0, frame=odom, child=base),
        *transforms(topic, "map", odom, lambda _: start, rate=2, ahead=1.0),
        *transforms(topic, odom, base, ahead),
        *transforms(f"{topic}_static", base, f"{prefix}base_link", lambda _: (1, 1, 1), seconds=0),
        *transforms(topic, f"{prefix}base_link", f"{prefix}wheel", lambda time: (0, 0, time)),
    ]


def pair(layout):
    north = math.pi / 2
    return localised("tb1", (2, 3, north), layout) + localised("tb2", (2, 2.4, north), layout)


@pytest.mark.parametrize("layout", ["prefixed", "own topic"])
@pytest.mark.parametrize("odometry", [True, False], ids=["with odometry", "TF alone"])
def test_localised_robots_are_measured_in_the_map(analyze, layout, odometry):
    run = analyze([each for each in pair(layout) if odometry or "odom" not in each[0]])
    assert run.sources == {"tb1": "tf:tb1/base_footprint", "tb2": "tf:tb2/base_footprint"}
    assert samples(run) == [101, 101]
    assert run.trajectory.x[-1] == pytest.approx([2, 2])
    assert run.trajectory.y[-1] == pytest.approx([4, 3.4])
    assert run.trajectory.heading[-1] == pytest.approx([math.pi / 2] * 2)
    assert run.summary.min_robot_margin == pytest.approx(0.34)
    assert ("own SLAM" in notes(run)) == (layout == "own topic")
    assert "frame" not in notes(run)


def test_a_correction_is_interpolated_by_its_stamps_and_carries_odometry_along(analyze):
    drift = transforms("/tf", "map", "odom", lambda time: (0, 0.01 * time, 0), rate=1, ahead=1.0)
    run = analyze(drive("/odom", 0) + drift)
    assert run.sources == {"robot": "/odom"}
    assert run.trajectory.y[[0, 55, 100], 0] == pytest.approx([0, 0.045, 0.09], abs=1e-6)


def test_a_correction_that_turns_through_a_half_circle_goes_the_short_way(analyze):
    turning = transforms("/tf", "map", "odom", lambda time: (0, 0, 3.1 - 6.2 * (time > 5)), rate=1)
    assert analyze(drive("/odom", 1) + turning).trajectory.x[55, 0] == pytest.approx(-1.55)


def test_the_fused_odometry_in_tf_is_corrected_and_not_the_raw_one_on_the_topic(analyze):
    fused = transforms("/tf", "odom", "base_footprint", lambda time: (0.12 * time, 0, 0))
    correction = transforms("/tf", "map", "odom", lambda _: (5, 0, 0))
    assert analyze(drive("/odom", 0) + fused).trajectory.x[-1] == pytest.approx([1.0])
    assert analyze(drive("/odom", 0) + fused + correction).trajectory.x[-1] == pytest.approx([6.2])


def test_static_transforms_join_the_odometries_of_a_fleet(analyze):
    messages = []
    for name, x in (("tb1", 0.6), ("tb2", 0.0)):
        messages += drive(f"/{name}/odom", 0, frame=f"{name}/odom")
        messages += transforms("/tf_static", "world", f"{name}/odom", lambda _, x=x: (x, 0, 0))[:1]
    run = analyze(messages)
    assert run.summary.min_robot_margin == pytest.approx(0.34)
    assert "frame" not in notes(run)


def test_the_globe_above_a_map_is_left_out(analyze):
    globe = transforms("/tf_static", "earth", "map", lambda _: (4e6, 1e6, 1), seconds=0)
    assert analyze(pair("prefixed") + globe).trajectory.x[-1] == pytest.approx([2, 2])


def test_plain_frames_that_all_robots_send_make_no_extra_robot(analyze):
    messages = []
    for n in (1, 2):
        messages += drive(f"/tb{n}/odom", n)
        messages += transforms("/tf", "odom", "base_footprint", lambda t, n=n: (n + 0.1 * t, 0, 0))
    assert analyze(messages).sources == {"tb1": "/tb1/odom", "tb2": "/tb2/odom"}


def test_frames_in_a_ring_or_full_of_nan_do_not_stop_the_analysis(analyze):
    ring = [
        *transforms("/tf", "a", "b", ahead),
        *transforms("/tf", "b", "a", ahead),
        *transforms("/tf", "map", "odom", lambda _: (math.nan, 0, 0)),
    ]
    assert analyze(drive("/odom", 0) + ring).trajectory.x[-1] == pytest.approx([1.0])


def test_bodies_of_motion_capture_in_tf_are_robots_and_can_be_chosen(analyze):
    messages = [
        *transforms("/tf", "world", "alice", ahead),
        *transforms("/tf", "world", "bob", lambda time: (0.1 * time, 2, 0)),
    ]
    assert analyze(messages).summary.min_robot_margin == pytest.approx(1.74)
    assert analyze(messages, poses=["b=tf:bob"]).sources == {"b": "tf:bob"}


def test_a_localised_robot_is_not_moved_to_the_scenarios_start(analyze):
    scenario = scenario_of_three(robots=[{"name": "tb1", "pose": [7, 7]}])
    run = analyze(localised("tb1", (0, 0, 0), "prefixed"), scenario)
    assert run.trajectory.x[-1] == pytest.approx([1.0])


@pytest.mark.parametrize(
    ("frames", "doubt"),
    [
        (("odom", "odom"), "assume that they share the frame odom"),
        (("tb1/odom", "tb2/odom"), "may share no frame: their poses are in tb1/odom, tb2/odom"),
        (("world", "world"), None),
    ],
)
def test_without_a_scenario_the_assumption_behind_distances_is_stated(analyze, frames, doubt):
    messages = drive("/tb1/odom", 5, frame=frames[0]) + drive("/tb2/odom", 4.4, frame=frames[1])
    text = notes(analyze(messages))
    assert doubt in text if doubt else "frame" not in text
    assert "frame" not in notes(analyze(messages, scenario_of_three()))


@pytest.mark.parametrize(("up", "margin"), [("auto", 0.74), ("y", 0.74), ("z", -0.26)])
def test_motion_capture_with_y_up_is_noticed_and_laid_on_the_floor(analyze, up, margin):
    messages = captured_with_y_up("/a/pose", 0, 0, 0.1) + captured_with_y_up("/b/pose", 1, 1, -0.1)
    run = analyze(messages, poses=["/*/pose"], up=up)
    assert run.summary.min_robot_margin == pytest.approx(margin)
    assert ("--up z" in notes(run)) == (up == "auto")
    if up != "z":
        assert run.trajectory.y[0] == pytest.approx([0, -1])
        assert run.trajectory.heading[0] == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("scenario", [None, scenario_of_three()], ids=["alone", "with a scenario"])
def test_unrelated_frames_give_no_verdict_unless_the_user_vouches_for_them(analyze, scenario):
    messages = drive("/tb1/odom", 8, frame="tb1/odom") + drive("/tb2/odom", 7.8, frame="tb2/odom")
    run = analyze(messages, scenario)
    assert (run.summary.min_margin, run.summary.in_line) == (None, ())
    assert np.isnan([run.series.robot_margin, run.series.gap_error]).all()
    assert run.summary.robots["tb2"].path_length == pytest.approx(1)
    assert analyze(messages, scenario, anchor="never").summary.min_margin == pytest.approx(-0.06)


def test_a_named_topic_takes_static_transforms_but_no_correction(analyze):
    drift = transforms("/tf", "map", "odom", lambda time: (5, 0.1 * time, 0))
    run = analyze(drive("/odom", 0) + drift, poses=["/odom"])
    assert (run.trajectory.x[-1, 0], run.trajectory.y[-1, 0]) == pytest.approx((1, 0))
    assert "As you named /odom, TF's corrections were not applied" in notes(run)
    mount = transforms("/tf_static", "map", "odom", lambda _: (5, 0, 0), seconds=0)
    assert analyze(drive("/odom", 0) + mount, poses=["/odom"]).trajectory.x[-1] == pytest.approx(6)


def test_a_robots_second_odometry_does_not_cost_it_its_correction(analyze):
    drift = transforms("/tf", "map", "odom", lambda time: (5, 0.1 * time, 0))
    run = analyze(drive("/odom", 0) + drive("/odom_noisy", 0.02) + drift)
    assert (run.trajectory.x[-1, 0], run.trajectory.y[-1, 0]) == pytest.approx((6, 1))


def sharing_odom(layout):
    """Robots from zero that each send their own `map` to `odom` on one topic."""
    messages = []
    for n in range(3):
        base = "base_footprint" if layout in ("plain", "static") else f"tb{n + 1}/base_link"
        topic, seconds = ("/tf_static", 0) if layout == "static" else ("/tf", 10)
        start = (5 - 0.6 * n, 0, 0)
        messages += [] if layout == "TF alone" else drive(f"/tb{n + 1}/odom", 0, child=base)
        messages += transforms("/tf", "odom", base, ahead)
        messages += transforms(topic, "map", "odom", lambda _, at=start: at, seconds=seconds)
    return messages


@pytest.mark.parametrize("layout", ["plain", "static", "prefixed bases", "TF alone"])
def test_robots_that_all_correct_one_frame_get_none_of_the_corrections(analyze, layout):
    run = analyze(sharing_odom(layout), scenario_of_three())
    assert run.trajectory.x[-1] == pytest.approx([6, 5.4, 4.8])
    assert run.summary.min_robot_margin == pytest.approx(0.34)
    assert "Several robots use the frame odom" in notes(run)
    assert analyze(sharing_odom(layout)).summary.min_margin is None


def test_robots_that_the_scenario_leaves_out_still_spoil_a_shared_frame(analyze):
    scenario = scenario_of_three(robots=[{"name": "tb2", "pose": [4.4, 0]}])
    run = analyze(sharing_odom("plain"), scenario)
    assert run.trajectory.x[:, 0] == pytest.approx(4.4 + 0.1 * run.trajectory.time)


@pytest.mark.parametrize(("drift", "margin", "end"), [(0, 0.34, 8), (0.01, None, 6)])
def test_a_shared_frame_is_carried_only_by_a_transform_that_never_changes(
    analyze, drift, margin, end
):
    above = transforms("/tf", "map", "odom", lambda time: (2, drift * time, 0))
    run = analyze(drive("/tb1/odom", 5) + drive("/tb2/odom", 4.4) + above)
    assert run.summary.min_robot_margin == pytest.approx(margin)
    assert run.trajectory.x[-1, 0] == pytest.approx(end)
