"""From a bag to a measured run."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from line_march.analysis.bags import messages
from line_march.analysis.bags.bag_error import BagError
from line_march.analysis.bags.choices import Choices
from line_march.analysis.bags.from_poses import measure_poses, new_meter
from line_march.analysis.bags.identifying.discovery import PoseRequest
from line_march.analysis.bags.listing import some
from line_march.analysis.bags.reading.grids import GRID, GridCollector
from line_march.analysis.bags.reading.locating import locate
from line_march.analysis.bags.reading.own_frames import (
    FrameCollector,
    RecordedFrames,
    ScenarioTexts,
    missing_frames,
    with_gaps_marked,
)
from line_march.analysis.bags.reading.own_legs import LegCollector
from line_march.analysis.bags.reading.own_people import PeopleCollector
from line_march.analysis.bags.reading.poses import (
    ODOMETRY,
    POSE_TYPES,
    TRANSFORMS,
    PoseCollector,
    TransformCollector,
)
from line_march.analysis.bags.reading.storage import Collector, Contents, read_bag
from line_march.analysis.measures.align import SAME_INSTANT
from line_march.analysis.measures.results import Run
from line_march.errors import ScenarioError
from line_march.scenario import Scenario, parse_scenario


def analyze_bag(
    path: str | os.PathLike[str],
    scenario: Scenario | None = None,
    *,
    poses: Sequence[str] = (),
    start: float = 0.0,
    end: float = math.inf,
    clock: str = "auto",
    anchor: str = "auto",
    up: str = "auto",
    max_frames: int | None = None,
) -> Run:
    """Measure a rosbag2 folder or a bare .db3, .mcap or .bag file, and leave it as it is.

    The keywords are the options of `line-march analyze`; `poses` holds TOPIC or NAME=TOPIC.
    `max_frames` thins the frames that are kept, not those that are measured.
    What was lost, fixed or guessed is in the run's `notes` and `estimated`.
    """
    texts = [poses] if isinstance(poses, str) else poses
    requests = tuple(PoseRequest.parse(text) for text in texts)
    choices = Choices(requests, start, end, clock, anchor, up, max_frames)
    try:
        bag = locate(Path(path))
        contents = read_bag(bag, partial(_collector, choices))
    except OSError as error:
        raise BagError(f"{error.filename or path}: cannot be read: {error.strerror}.") from None
    try:
        run = _measure(contents, scenario, choices)
    except BagError as error:
        # A loss may be why something is not there.
        losses = " ".join(contents.notes)
        raise BagError(f"{bag}: {error}" + (f" ({losses})" if losses else "")) from None
    return replace(run, notes=(*contents.notes, *run.notes))


def _collector(choices: Choices, topic: str, kind: str) -> Collector | None:
    if (topic, kind) == (messages.FRAMES_TOPIC, messages.FRAME_TYPE):
        return FrameCollector()
    if (topic, kind) == (messages.LEGS_TOPIC, messages.LEG_TYPE):
        return LegCollector()
    if (topic, kind) == (messages.PEOPLE_TOPIC, messages.PEOPLE_TYPE):
        return PeopleCollector()
    if (topic, kind) == (messages.SCENARIO_TOPIC, messages.SCENARIO_TYPE):
        return ScenarioTexts()
    if kind == ODOMETRY or (kind in POSE_TYPES and choices.is_requested(topic)):
        return PoseCollector(kind)
    name = topic.rpartition("/")[2]
    if kind == TRANSFORMS and name in ("tf", "tf_static"):
        return TransformCollector()
    if kind == GRID and name == "map":
        return GridCollector()
    return None


def _measure(contents: Contents, given: Scenario | None, choices: Choices) -> Run:
    frames = _frames(contents)
    scenario = _scenario(contents, frames, given)
    if frames is None or scenario is None or choices.requests:
        if frames is not None and scenario is None:
            contents.notes.append(
                f"The bag has frames of a run, but lacks {messages.SCENARIO_TOPIC}: "
                "give --scenario to measure them."
            )
        return measure_poses(contents, scenario, frames if scenario else None, choices)
    trajectory, people = frames.fitted_to(scenario), contents.collected.get(messages.PEOPLE_TOPIC)
    if isinstance(people, PeopleCollector):
        trajectory = replace(trajectory, people=people.at(frames.stamp, len(scenario.people)))
    # The frames hold all that is needed, and the odometry can be large.
    contents.collected.clear()
    time = trajectory.time
    first, last = time.searchsorted([choices.start - SAME_INSTANT, choices.end + SAME_INSTANT])
    if first == last:
        raise choices.nothing_between(float(time[0]), float(time[-1]))
    trajectory = with_gaps_marked(trajectory.frames(slice(first, last)), scenario.period)
    meter = new_meter(scenario, len(trajectory), choices.max_frames)
    meter.add(trajectory)
    return replace(meter.result(), notes=(*frames.notes, *missing_frames(time, scenario)))


def _frames(contents: Contents) -> RecordedFrames | None:
    collector = contents.collected.get(messages.FRAMES_TOPIC)
    if isinstance(collector, FrameCollector) and len(collector):
        frames, legs = collector.longest_run(), contents.collected.get(messages.LEGS_TOPIC)
        if not isinstance(legs, LegCollector):
            return frames
        path = frames.trajectory
        return replace(frames, trajectory=replace(path, legs=legs.of_run(frames.stamp - path.time)))
    kind = contents.types.get(messages.FRAMES_TOPIC, messages.FRAME_TYPE)
    if kind != messages.FRAME_TYPE:
        contents.notes.append(
            f"The bag's frames are {kind}, which needs a later release of line-march: "
            "its odometry was used instead."
        )
    elif messages.SCENARIO_TOPIC in contents.types:
        contents.notes.append(
            f"The bag has no {messages.FRAMES_TOPIC}, so its odometry was used, and the scenario "
            "was taken to begin with the recording; --start says otherwise."
        )
    return None


def _scenario(
    contents: Contents, frames: RecordedFrames | None, given: Scenario | None
) -> Scenario | None:
    texts = contents.collected.get(messages.SCENARIO_TOPIC)
    if not (isinstance(texts, ScenarioTexts) and texts):
        return given
    text = texts.in_force(math.inf if frames is None else float(frames.received[0]))
    try:
        recorded = parse_scenario(text, messages.SCENARIO_TOPIC)
    except ScenarioError as error:
        if given is None:
            raise BagError(f"{error}. --scenario replaces the recorded scenario.") from None
        return given
    if given is not None and frames is not None and given.names != recorded.names:
        raise BagError(
            f"the recorded run has the robots {some(recorded.names)}. "
            "Give a scenario with the same robots in the same order, or none."
        )
    return given or recorded
