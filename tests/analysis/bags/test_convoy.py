"""What robots without a scenario were attempting."""

from dataclasses import replace

import numpy as np
import pytest
from analysis.bags.recordings import drive, notes, scenario_of_three, travel

from line_march.analysis.report.verdicts import Grade, headline


def corner(progress, radius=1.0):
    """Along x to the origin, through a quarter circle to the left, and on along y."""
    turn = np.clip(progress / radius, 0, np.pi / 2)
    place = 1j * radius * (1 - np.exp(1j * turn)) + (progress - radius * turn) * np.exp(1j * turn)
    return place, turn


def circle(progress):
    return -1j * np.exp(1j * progress), progress


def convoy(way, lead=lambda time: 0.2 * time - 2, aside=lambda n, progress: 0.0, seconds=40):
    """Robots b, c and a, in that order and 0.8 m apart."""

    def pose_of(n):
        def pose_at(time):
            progress = lead(time) - 0.8 * n
            place, turn = way(progress)
            place += 1j * aside(n, progress) * np.exp(1j * turn)
            return place.real, place.imag, turn

        return pose_at

    return [
        each
        for n, name in enumerate("bca")
        for each in travel(f"/{name}/odom", pose_of(n), seconds=seconds, frame="map")
    ]


@pytest.mark.parametrize(
    "messages",
    [lambda: convoy(corner), lambda: convoy(circle, seconds=80)],
    ids=["corner", "laps"],
)
def test_a_convoy_round_bends_is_in_line_on_its_leaders_track(analyze, messages):
    run = analyze(messages())
    assert "the robots follow b" in notes(run)
    assert run.summary.final_order == ("b", "c", "a")
    assert (run.scenario.march.spacing, run.scenario.march.speed) == pytest.approx((0.8, 0.2), 0.01)
    assert len(run.summary.in_line) == 1
    assert run.summary.time_to_line < 2
    # The track is a chain of chords of up to 0.2 m, on bends of 1 m radius.
    assert run.summary.max_track_error < 0.2**2 / 8
    assert headline(run).grade is Grade.MET


def test_a_follower_that_cuts_the_corner_shows_as_track_error_at_any_speed(analyze):
    def cutting(n, progress):
        return 0.12 * np.exp(-(((progress - 1) / 0.6) ** 2)) * (n == 2)

    run = analyze(convoy(corner, lambda time: 0.2 * time - 2 + 0.1 * np.sin(time / 2), cutting))
    assert run.summary.max_track_error == pytest.approx(0.12, abs=0.005)
    assert [event.kind for event in run.summary.events] == ["start", "disturbance"]


def test_a_convoy_that_pauses_and_parks_with_its_leader_stays_in_line(analyze):
    run = analyze(convoy(corner, lambda t: np.interp(t, [0, 15, 20, 35], [-2, 1, 1, 5])))
    assert sum(end - start for start, end in run.summary.in_line) > 35
    assert run.summary.ends_in_line


def test_sensor_noise_does_not_stretch_the_leaders_track(analyze):
    random = np.random.default_rng(0)
    run = analyze(convoy(corner, aside=lambda n, progress: random.normal(0, 0.001)))
    assert run.scenario.march.spacing == pytest.approx(0.8, abs=0.005)
    assert run.summary.ends_in_line


def test_a_scenario_that_leaves_the_way_open_judges_its_spacing_on_the_track(analyze):
    robots = [{"name": name, "pose": [-2 - 0.8 * n, 0]} for n, name in enumerate("bca")]
    scenario = scenario_of_three(duration=40, robots=robots)
    march = replace(scenario.march, velocity=None, speed=0.2, spacing=0.7)
    run = analyze(convoy(corner), replace(scenario, march=march))
    assert run.series.gap_error == pytest.approx(0.1, abs=0.005)
    assert run.notes == (
        "The scenario has no route, so the line is measured against the track and the speed of b.",
    )


@pytest.mark.parametrize(
    "messages",
    [
        lambda: drive("/a/odom", 0) + drive("/b/odom", 0, 1),
        lambda: drive("/a/odom", 0) + drive("/b/odom", 3, heading=np.pi),
        lambda: drive("/a/odom", 0) + travel("/b/odom", lambda _: (-1, 0, 0)),
        lambda: convoy(circle, aside=lambda n, progress: -0.7 * n),
    ],
    ids=["abreast", "head on", "one parked", "own circles"],
)
def test_robots_that_attempt_no_line_are_not_judged_as_one(analyze, messages):
    run = analyze(messages())
    assert not run.attempts_line
    assert run.summary.min_robot_margin > 0.3
    assert headline(run).grade is Grade.VOID


def test_a_sloppy_straight_line_is_judged_and_missed(analyze):
    run = analyze(drive("/a/odom", 2) + drive("/b/odom", 1, 0.15) + drive("/c/odom", 0.2))
    assert run.scenario.march.velocity == pytest.approx((0.1, 0), abs=1e-6)
    assert headline(run).grade is Grade.MISSED
