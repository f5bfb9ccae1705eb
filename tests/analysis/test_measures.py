import json
from dataclasses import replace

import numpy as np
import pytest
from fleets import disc, file_of, fleet
from hypothesis import given
from hypothesis import strategies as st

from line_march import InputError, Trajectory, measure, simulate, with_key
from line_march.analysis.measures.meter import Meter
from line_march.geometry.route import Leg, Route

TRIO = fleet(file_of(3))


def marching(scenario=TRIO, speed=0.1, frames=401):
    """A perfect line, 20 frames a second."""
    time, count = np.arange(frames) * 0.05, len(scenario.robots)
    x = speed * time[:, None] - 0.6 * np.arange(count)
    carts = np.array([cart.position for cart in scenario.obstacles]).reshape(-1, 2)
    return Trajectory(
        names=scenario.names,
        time=time,
        x=x,
        y=np.zeros_like(x),
        heading=np.zeros_like(x),
        working=np.ones(x.shape, dtype=bool),
        leader=np.full(x.shape, -1, dtype=np.int32),
        status=np.zeros(x.shape, dtype=np.int8),
        obstacle_x=np.tile(carts[:, 0], (frames, 1)),
        obstacle_y=np.tile(carts[:, 1], (frames, 1)),
    )


def test_perfect_line_is_in_line_once_a_window_has_passed():
    data = json.loads(json.dumps(measure(marching(), TRIO).summary.to_dict()))
    assert data["in_line"] == [[1.5, 20.0]]
    assert data["ends_in_line"] is True
    assert data["final_order"] == ["r1", "r2", "r3"]
    assert data["min_robot_margin"] == pytest.approx(0.34)
    assert data["min_obstacle_margin"] is None
    assert data["robots"]["r2"] == {"samples": 401, "path_length": pytest.approx(2.0)}


@pytest.mark.parametrize("axis", ["x", "y"])
@pytest.mark.parametrize(("offset", "in_line"), [(0.029, True), (0.031, False), (-0.031, False)])
def test_gap_and_spread_may_be_off_by_5_percent_of_the_spacing(axis, offset, in_line):
    path = marching()
    getattr(path, axis)[:, 2] += offset
    assert measure(path, TRIO).summary.ends_in_line is in_line


@pytest.mark.parametrize(("speed", "in_line"), [(0.091, True), (0.089, False), (0.111, False)])
def test_velocity_may_be_off_by_10_percent(speed, in_line):
    assert measure(marching(speed=speed), TRIO).summary.ends_in_line is in_line


@pytest.mark.parametrize(("frames", "spans"), [(60, ()), (61, ((1.5, 3.0),))])
def test_span_shorter_than_the_window_is_dropped(frames, spans):
    summary = measure(marching(frames=frames), TRIO).summary
    assert (summary.in_line, summary.ends_in_line) == (spans, bool(spans))


def test_failed_robot_counts_against_robots_but_not_against_obstacles_or_the_line():
    scenario = fleet(file_of(3), obstacles=[disc(0, 1, 0.2)])
    path = marching(scenario)
    path.working[:, 2] = False
    path.x[:, 2], path.y[:, 2] = 0.0, 1.0
    path.y[300, 2], path.x[300, 2] = 0.3, path.x[300, 0]
    summary = measure(path, scenario).summary
    assert summary.min_obstacle_margin == pytest.approx(0.67)
    assert summary.min_robot_margin == pytest.approx(0.04)
    assert (summary.final_order, summary.ends_in_line) == (("r1", "r2"), True)


def test_dropout_is_not_in_line_and_not_counted_as_samples():
    path = marching()
    path.x[100:200, 1] = np.nan
    summary = measure(path, TRIO).summary
    assert summary.in_line == ((1.5, 4.95), (11.5, 20.0))
    assert summary.robots["r2"].samples == 301
    assert summary.min_robot_margin == pytest.approx(0.34)


def test_events_time_the_way_back_into_line():
    path = marching(frames=801)
    path.working[200:300, 1] = False
    path.x[500:540, 2] = np.nan
    events = measure(path, TRIO).summary.events
    assert [(e.time, e.kind, e.robot, e.time_to_line) for e in events] == [
        (0.0, "start", None, 1.5),
        (10.0, "failure", "r2", 5.0),
        (15.0, "recovery", "r2", 0.0),
        (24.95, "disturbance", None, 3.55),
    ]


@pytest.mark.parametrize("compiled", [True, False])
@given(st.integers(0, 10**6), st.integers(2, 30), st.sampled_from([(5, 5), (0.01, 9), (500, 1)]))
def test_least_margin_is_that_of_all_pairs_in_any_shape(compiled, seed, count, size):
    random = np.random.default_rng(seed)
    radii = random.uniform(0.125, 0.29, count)
    robots = [{"name": f"r{i}", "pose": [i, 0], "safety_radius": r} for i, r in enumerate(radii)]
    scenario = fleet([], robots=robots)
    x, y = (random.uniform(0, side, (3, count)) for side in size)
    margins = (
        np.hypot(x[:, None] - x[..., None], y[:, None] - y[..., None]) - radii - radii[:, None]
    )
    margins[:, np.arange(count), np.arange(count)] = np.inf
    run = measure(replace(marching(scenario, frames=3), x=x, y=y), scenario, compiled=compiled)
    assert run.series.robot_margin == pytest.approx(margins.min(axis=(1, 2)))


@given(st.integers(1, 120), st.integers(1, 90))
def test_any_chunks_and_any_stride_give_the_same_summary_and_keep_the_worst_frame(chunk, stride):
    path = marching()
    path.x[123, 1] += 0.3
    path.working[250:280, 0] = False
    meter = Meter(TRIO, stride=stride)
    for start in range(0, len(path), chunk):
        meter.add(path.frames(slice(start, start + chunk)))
    run = meter.result()
    assert run.summary == measure(path, TRIO).summary
    assert {0.0, path.time[123], 20.0} <= set(run.trajectory.time)
    assert len(run.series.spread) == len(run.trajectory)
    assert run.series.robot_margin[run.trajectory.time == path.time[123]] == pytest.approx(0.04)


def test_frames_that_come_one_by_one_are_kept_in_few_pieces():
    path, meter = marching(), Meter(TRIO, compiled=False)
    for row in range(len(path)):
        meter.add(path.frames(slice(row, row + 1)))
    assert len(meter._thinner._frames) < 20
    np.testing.assert_array_equal(meter.result().trajectory.x, path.x)


@given(st.integers(0, 1000), st.integers(1, 200))
def test_mean_velocity_looks_one_window_back_however_uneven_the_frames_are(seed, chunk):
    random = np.random.default_rng(seed)
    time = np.repeat(random.choice([0.004, 0.05, 0.4, 2.0], 8), 50) * random.uniform(0.5, 1, 400)
    time, x = time.cumsum(), random.normal(size=(400, 3))
    path = replace(marching(frames=400), time=time, x=x)
    meter = Meter(TRIO)
    for start in range(0, len(path), chunk):
        meter.add(path.frames(slice(start, start + chunk)))

    expected = np.full(400, np.nan)
    for now in np.flatnonzero(time - 1.5 >= time[0]):
        then = np.abs(time[:now] - (time[now] - 1.5)).argmin()
        expected[now] = np.abs((x[now] - x[then]) / (time[now] - time[then]) - 0.1).max()
    np.testing.assert_allclose(meter.result().series.velocity_error, expected)


def test_trajectory_of_another_fleet_is_refused():
    with pytest.raises(InputError, match="the scenario's robots") as raised:
        measure(marching(), fleet(file_of(2)))
    assert isinstance(raised.value, ValueError)
    with pytest.raises(InputError, match="no frame"):
        measure(marching(frames=0), TRIO)


def test_simulated_run_can_be_measured_against_another_scenarios_march():
    path = simulate(TRIO).trajectory
    assert measure(path, TRIO).summary.ends_in_line
    assert not measure(path, with_key(TRIO, "march.velocity", [0.15, 0])).summary.ends_in_line


@pytest.mark.parametrize("works_unseen", [False, True])
@pytest.mark.parametrize("compiled", [False, True])
def test_robot_that_is_unseen_as_the_route_changes_is_found_on_the_new_one(compiled, works_unseen):
    fine = Route.through([(x, 0) for x in np.linspace(-2, 10, 241)])
    # From its old segment's number, a robot would be put on the way back, or past the last row.
    hairpin = Route.through([(-2, 0), (10, 0), *((x, 1) for x in np.linspace(10, -2, 25))])
    path = replace(marching(), legs=(Leg(0, fine, 0.1), Leg(10, hairpin, 0.1)))
    unseen = (path.time > 9.5) & (path.time < 10.5)
    path.x[unseen, 2] = np.nan
    path.working[unseen, 2] = works_unseen
    run = measure(path, TRIO, compiled=compiled)
    assert run.series.spread[path.time >= 10.5] == pytest.approx(0, abs=1e-9)
    assert run.series.gap_error[path.time >= 10.5] == pytest.approx(0, abs=1e-9)
    assert run.summary.max_track_error == pytest.approx(0, abs=1e-9)
