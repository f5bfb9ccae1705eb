"""Bring the stamps of several topics onto one clock.

Header stamps say when a pose was true, so they are used wherever they can be. Receive times are
late and uneven, but all come from one clock, so they show where the stamps are wrong.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from line_march.analysis.measures.align import Floats

SKEW_TOLERANCE = 0.25
"""Seconds of disagreement that are put down to the network rather than to a clock."""
_JUMP = 1.0
_NEIGHBOURS = 25
_ON_CONNECTING = 0.02
"""Seconds within which a new subscriber gets all that was latched."""


@dataclass(frozen=True)
class Stamps:
    """Both times of each message of a topic, in seconds, in the order received."""

    received: Floats
    header: Floats


def common_times(topics: Mapping[str, Stamps]) -> tuple[dict[str, Floats], list[str]]:
    """Give each message a time on one clock, NaN if it has none, and say what was fixed."""
    notes: list[str] = []
    stamped = {}
    for topic, stamps in topics.items():
        header = _without_zeros(stamps.header)
        known = np.isfinite(header)
        if 2 * known.sum() < len(known) or (known.sum() > 1 and np.ptp(header[known]) == 0):
            notes.append(f"{topic} has zero or frozen stamps: its receive times were used.")
            continue
        if not known.all():
            notes.append(f"{(~known).sum():,} messages on {topic} are stamped zero: left out.")
        header[known] = _without_latched(stamps.received[known], header[known])
        known = np.isfinite(header)
        header[known], jumps = _without_jumps(stamps.received[known], header[known])
        if jumps:
            notes.append(
                f"The clock of {topic} jumps by {max(jumps, key=abs):+,.1f} s: "
                "the parts were joined by their receive times."
            )
        stamped[topic] = Stamps(stamps.received, header)
    if not stamped:
        return {topic: stamps.received for topic, stamps in topics.items()}, notes

    reference = _Clock(max(stamped.values(), key=lambda stamps: _span(stamps.received)))
    leads = {topic: reference.lead_of(stamps) for topic, stamps in stamped.items()}
    tolerance = SKEW_TOLERANCE * max(1.0, reference.rate)
    # The clock that most topics share; among equals, the one nearest to the recorder's.
    agreed = max(
        stamped,
        key=lambda topic: (
            len(stamped[topic].header) > 1,
            sum(abs(lead - leads[topic]) <= tolerance for lead in leads.values()),
            -abs(float(np.nanmedian(stamped[topic].header - stamped[topic].received))),
        ),
    )
    times = {}
    for topic, stamps in topics.items():
        # A lone message was latched, and its stamp says nothing about its clock.
        if topic not in stamped or (
            len(stamps.header) == 1 and leads[topic] < leads[agreed] - _JUMP
        ):
            times[topic] = reference.at(stamps.received) + leads[agreed]
        elif abs(skew := leads[topic] - leads[agreed]) > tolerance:
            side = "ahead of" if skew > 0 else "behind"
            notes.append(
                f"Skewed clock: {topic} is {abs(skew):,.2f} s {side} {agreed}, and was shifted."
            )
            times[topic] = stamped[topic].header - skew
            if not _alike(_Clock(stamped[topic]).rate, reference.rate):
                # Simulated time beside wall time: no shift can make them agree.
                times[topic] = _Clock(stamped[agreed]).at(stamps.received)
        else:
            times[topic] = stamped[topic].header
    return times, notes


class _Clock:
    """What one topic's clock showed at any receive time."""

    def __init__(self, stamps: Stamps) -> None:
        known = np.isfinite(stamps.header)
        self._received, self._header = stamps.received[known], stamps.header[known]
        self.rate = _rate(self._received, self._header)

    def at(self, received: Floats) -> Floats:
        inside = np.clip(received, self._received[0], self._received[-1])
        shown = np.interp(inside, self._received, self._header)
        return np.asarray(shown + self.rate * (received - inside))

    def lead_of(self, other: Stamps) -> float:
        known = np.isfinite(other.header)
        received, header = other.received[known], other.header[known]
        shared = (self._received[0] <= received) & (received <= self._received[-1])
        if _span(self._received) == 0 or not (shared.any() or _alike(self.rate, 1.0)):
            return 0.0
        rows = shared if shared.any() else ~shared
        return float(np.median(header[rows] - self.at(received[rows])))


def _without_zeros(header: Floats) -> Floats:
    """Blank zero stamps, but for one with which a simulation's clock really starts."""
    result = np.where(header == 0, np.nan, header)
    following = np.flatnonzero(header)[:2]
    if len(following) == 2 and following[0] > 0:
        first, second = header[following]
        if 0 < first <= 1.5 * (second - first):
            result[following[0] - 1] = 0.0
    return result


def _without_latched(received: Floats, header: Floats) -> Floats:
    """Date an old pose that was latched, as by AMCL, to its arrival: it still held then."""
    fresh = int(np.searchsorted(received, received[0] + _ON_CONNECTING))
    if fresh == len(header):
        return header
    rate = _rate(received[fresh:], header[fresh:])
    due = header[fresh] - rate * (received[fresh] - received[:fresh])
    old = np.flatnonzero(header[:fresh] < due - _JUMP * max(1.0, rate))
    result = header.copy()
    result[old] = np.nan
    result[old[-1:]] = due[old[-1:]]
    return result


def _without_jumps(received: Floats, header: Floats) -> tuple[Floats, list[float]]:
    """Undo steps of a clock, as when a robot finds a time server, keeping its longest setting."""
    rate = _rate(received, header)
    least = _JUMP * max(1.0, rate)
    steps = np.diff(header)
    cuts = np.flatnonzero((steps < -_JUMP) | (steps > rate * np.diff(received) + least)) + 1
    if not len(cuts) or _span(received) == 0:
        return header, []
    lead = header - rate * (received - received[0])
    bounds = [0, *cuts, len(header)]
    jumps = np.zeros(len(header))
    for start, cut, end in zip(bounds, bounds[1:], bounds[2:]):
        # The least delayed message on each side: a burst after a stall is no jump.
        before = lead[max(start, cut - _NEIGHBOURS) : cut].max()
        jump = lead[cut : min(end, cut + _NEIGHBOURS)].max() - before
        if abs(jump) > _JUMP:
            jumps[cut] = jump
    settings = jumps.cumsum()
    return header + (settings[bounds[np.argmax(np.diff(bounds))]] - settings), jumps[
        jumps != 0
    ].tolist()


def _rate(received: Floats, header: Floats) -> float:
    """Tell how fast the stamps run: 1 on a robot, the real-time factor in a simulation."""
    apart = max(1, min(len(header) // 8, 500))
    waited, stamped = received[apart:] - received[:-apart], header[apart:] - header[:-apart]
    usable = (waited > 0) & (stamped > 0)
    return float(np.median(stamped[usable] / waited[usable])) if usable.any() else 1.0


def _alike(rate: float, other: float) -> bool:
    return abs(rate - other) <= 0.02 * other


def _span(times: Floats) -> float:
    return float(times[-1] - times[0])
