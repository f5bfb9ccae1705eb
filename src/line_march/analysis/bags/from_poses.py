"""Measure a bag by its odometry or pose topics."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from line_march.analysis.bags.aligning.clocks import Stamps
from line_march.analysis.bags.aligning.frame_tree import FrameTree
from line_march.analysis.bags.aligning.placement import drop_unplaced_obstacles, place
from line_march.analysis.bags.aligning.recorded_map import recorded_map
from line_march.analysis.bags.aligning.shared_frame import (
    assumed_frame,
    tf_left_out,
    unrelated_frames,
)
from line_march.analysis.bags.aligning.sources import topic_sources, with_tf
from line_march.analysis.bags.aligning.tracks import build_tracks, doubts, flickers
from line_march.analysis.bags.aligning.up_axis import turn_upright
from line_march.analysis.bags.bag_error import BagError
from line_march.analysis.bags.choices import Choices
from line_march.analysis.bags.estimating.estimate import estimate_legs, estimate_scenario
from line_march.analysis.bags.estimating.path_length import path_length
from line_march.analysis.bags.identifying.discovery import find_topics, known_names
from line_march.analysis.bags.identifying.grouping import part_shared_frames
from line_march.analysis.bags.listing import few
from line_march.analysis.bags.reading.own_frames import RecordedFrames
from line_march.analysis.bags.reading.storage import Contents
from line_march.analysis.measures.align import Timeline, Track, common_span, frame_times
from line_march.analysis.measures.meter import Meter, stride_for
from line_march.analysis.measures.recorded_run import RecordedRun
from line_march.analysis.measures.recording import UNHEARD, Recording
from line_march.analysis.measures.results import RobotSummary, Run
from line_march.geometry.route import Leg
from line_march.scenario import Scenario

_MOST_FRAMES = 50_000_000
_MOST_POSES_KEPT = 1_000_000
_POSES_IN_CHUNK = 50_000
# Below this, measuring in plain Python is quicker than loading Numba.
_POSES_WORTH_COMPILING = 30_000
# Frames are published a little late; beyond this many seconds they are on another clock.
_LATEST_FRAME = 5.0


def new_meter(scenario: Scenario, frames: int, max_frames: int | None) -> Meter:
    """Give a meter for that many frames; a large fleet keeps fewer than `max_frames`."""
    robots = len(scenario.robots)
    if max_frames is not None:
        max_frames = min(max_frames, max(20, _MOST_POSES_KEPT // robots))
    compiled = frames * robots > _POSES_WORTH_COMPILING
    return Meter(scenario, stride=stride_for(frames, max_frames), compiled=compiled)


def measure_poses(
    contents: Contents, scenario: Scenario | None, frames: RecordedFrames | None, choices: Choices
) -> Run:
    """Align the robots' poses and measure them. Our own `frames` add all but the poses."""
    tree = FrameTree(contents)
    topics = topic_sources(contents, tree)
    part_shared_frames(topics, tree, known_names(scenario))
    found = with_tf(topics, tree, choices.is_requested)
    labels, notes, has_twins = find_topics(contents, found, choices.requests, scenario)
    sources = {name: found[label] for name, label in labels.items()}
    del found, topics
    notes += tf_left_out(sources.values(), tree)
    notes += turn_upright([*dict.fromkeys(sources.values())], choices.up)
    built = build_tracks(
        labels, {each.label: each.take() for each in dict.fromkeys(sources.values())}, choices.clock
    )
    tracks, notes = built.by_name, notes + built.notes
    robots = (
        {name: tracks[name] for name in scenario.names if name in tracks} if scenario else tracks
    )
    if not robots:
        raise BagError("no robot's poses can be used.")

    first, last = common_span(list(robots.values()))
    zero = first if frames is None else _start_of_run(frames, built.clock)
    # In our own bags the scenario's clock is known, and `start` only crops.
    shift = choices.start if frames is None else 0.0
    if choices.start > last - zero or choices.end < first - zero:
        raise choices.nothing_between(first - zero, last - zero)
    for track in tracks.values():
        track.time = track.time - zero - shift
    start, end = choices.start - shift, choices.end - shift
    if frames is not None:
        end = min(end, float(frames.trajectory.time[-1]))
    span = max(start, first - zero - shift), min(end, last - zero - shift)

    sources = {name: sources[name] for name in robots}
    estimated: tuple[str, ...] = ()
    legs = () if frames is None else frames.trajectory.legs
    attempts_line, given, guesses = True, scenario, []
    if scenario is None:
        scenario, legs, attempts_line, estimated, note = estimate_scenario(robots, span[1])
        guesses = [note, *assumed_frame(sources.values(), tree)]
    else:
        notes += place(robots, sources, scenario, choices.anchor)
        notes += drop_unplaced_obstacles(tracks, scenario)
        if frames is None and scenario.march.is_led:
            legs, note = estimate_legs(robots, span[1])
            guesses = [note]
    if frames is None and scenario.map is None:
        floor_map, remarks = recorded_map(contents, tree, [each.frame for each in sources.values()])
        scenario, notes = replace(scenario, map=floor_map), notes + remarks
    unrelated = unrelated_frames(robots, sources, tree, given, choices.anchor)
    knows_distances = not (unrelated or has_twins or any(map(flickers, robots.values())))
    recording = _recording(tracks, scenario, frames)
    notes += guesses if knows_distances else unrelated
    notes += [*few(recording.silences(scenario, span)), *doubts(robots)]

    # All samples count for a robot's own figures, also those at the ragged edges.
    counted = (-math.inf if frames is None and choices.start == 0 else start), end
    run = _measure(recording, scenario, legs, span, counted, choices)
    return RecordedRun(
        scenario,
        run.trajectory,
        run.series,
        run.summary,
        tuple(notes),
        estimated,
        sources={name: source.label for name, source in sources.items()},
        attempts_line=attempts_line,
        knows_distances=knows_distances,
    ).without_unfounded()


def _start_of_run(frames: RecordedFrames, clock: Stamps) -> float:
    """Find the scenario's time zero on the clock of the poses."""
    lead = float(np.median(frames.stamp - np.interp(frames.received, clock.received, clock.header)))
    start = float(np.median(frames.stamp - frames.trajectory.time))
    return start - lead if abs(lead) > _LATEST_FRAME else start


def _recording(
    tracks: dict[str, Track], scenario: Scenario, frames: RecordedFrames | None
) -> Recording:
    robots = [tracks.get(name, UNHEARD) for name in scenario.names]
    if frames is None:
        return Recording(robots, [tracks.get(each.name, UNHEARD) for each in scenario.obstacles])
    run = frames.fitted_to(scenario)
    return Recording(
        robots,
        obstacles=[
            Track(np.column_stack([run.time, x, y, np.zeros(len(run))]))
            for x, y in zip(run.obstacle_x.T, run.obstacle_y.T)
        ],
        working=Timeline(run.time, run.working),
        leader=Timeline(run.time, run.leader),
        status=[Timeline(run.time, status) for status in run.status.T],
    )


def _measure(
    recording: Recording,
    scenario: Scenario,
    legs: tuple[Leg, ...],
    span: tuple[float, float],
    counted: tuple[float, float],
    choices: Choices,
) -> Run:
    if span[1] - span[0] > _MOST_FRAMES * scenario.period:
        raise BagError(
            f"the poses span {span[1] - span[0]:,.0f} s, which is over {_MOST_FRAMES:,} periods of "
            f"{scenario.period:.3g} s. If the clocks are wrong, try --clock receive; "
            "otherwise choose a part with --start and --end."
        )
    times = frame_times(*span, scenario.period)
    meter = new_meter(scenario, len(times), choices.max_frames)
    size = max(1, _POSES_IN_CHUNK // len(recording.robots))
    for start in range(0, len(times), size):
        chunk = recording.frames(scenario, times[start : start + size])
        meter.add(replace(chunk, legs=legs) if legs else chunk)
    run = meter.result()
    if len(legs) > 1:
        # A new leg lets a robot join anew, but these differ only in their speed.
        steady = new_meter(scenario, len(run.trajectory), 1)
        steady.add(replace(run.trajectory, legs=legs[:1]))
        track_error = steady.result().summary.max_track_error
        run = replace(run, summary=replace(run.summary, max_track_error=track_error))
    robots = {}
    for name, track in zip(scenario.names, recording.robots):
        rows = track.within(*counted)
        robots[name] = RobotSummary(rows.stop - rows.start, path_length(track, rows))
    return replace(run, summary=replace(run.summary, robots=robots))
