"""The standard campaign: seeded random scenarios for Burgers. docs/sweeps.md describes it."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass
from typing import Any

from line_march.scenario import Scenario, scenario_from_dict

SPEED = 0.1
SPACING = 0.6
SAFETY_RADIUS = 0.13
FASTEST_CART = 0.12
_LATEST_EVENT = 300.0
_SHORT_LINE, _SWEPT_ASIDE = 4.5, 1.5
"""Moving obstacles can sweep a whole line that is shorter than the first aside by the second."""


@dataclass(frozen=True)
class _Cart:
    """An obstacle. Like all points here, it is in the frame of the march: x ahead, y left."""

    position: complex
    velocity: complex
    radius: float

    def at(self, time: float) -> complex:
        return self.position + self.velocity * time


@dataclass(frozen=True)
class _Zone:
    """A generous box round where the fleet should be, worked out without any policy."""

    half_length: float
    half_width: float

    def touches(self, time: float, point: complex, radius: float) -> bool:
        ahead = point.real - SPEED * time
        # A line loses ground while it waits for stragglers.
        return (
            -self.half_length - 3.0 - radius < ahead < self.half_length + 1.0 + radius
            and abs(point.imag) < self.half_width + radius
        )

    def last_touch(self, cart: _Cart) -> float:
        times = range(int(_LATEST_EVENT), -1, -5)
        return next((t for t in times if self.touches(t, cart.at(t), cart.radius)), 0.0)


def campaign_scenario(seed: int, fastest_cart: float = FASTEST_CART) -> Scenario:
    """Draw the campaign's scenario for a seed."""
    draw = random.Random(seed)
    count = draw.randint(3, 20)
    side = math.sqrt(count / draw.uniform(0.4, 1.0))
    starts = _scatter(draw, count, side)
    zone = _Zone(max(side, SPACING * (count - 1)) / 2.0, max(side / 2.0, 1.2))
    carts = [_cart(draw, starts, zone, fastest_cart) for _ in range(draw.randint(0, 3))]
    failures = _failures(draw, starts, carts, zone)

    events = [zone.last_touch(cart) for cart in carts]
    # A robot that has failed for good is in the way until the tail has passed it.
    passing = 2.0 * zone.half_length / SPEED
    events += [failure.get("end", failure["start"] + passing) for failure in failures]
    angle = draw.uniform(-math.pi, math.pi)

    def to_world(point: complex) -> list[float]:
        point *= complex(math.cos(angle), math.sin(angle))
        return [round(point.real, 6), round(point.imag, 6)]

    data = {
        "model": "burger",
        "period": 0.05,
        "duration": math.ceil(max([30.0, *events]) + 60.0),
        "seed": seed,
        "march": {"velocity": to_world(SPEED), "spacing": SPACING},
        "safety_radius": SAFETY_RADIUS,
        "sensing": {"position_noise": 0.005, "heading_noise": 0.01, "delay": 0.06},
        "robots": [
            {"name": f"tb{label}", "pose": [*to_world(start), round(draw.uniform(-3.14, 3.14), 3)]}
            for label, start in enumerate(starts, 1)
        ],
        "obstacles": [
            {
                "name": f"cart{label}",
                "position": to_world(cart.position),
                "velocity": to_world(cart.velocity),
                "radius": cart.radius,
            }
            for label, cart in enumerate(carts, 1)
        ],
        "failures": failures,
    }
    return scenario_from_dict(data, source=f"campaign seed {seed}")


def _scatter(draw: random.Random, count: int, side: float) -> list[complex]:
    starts: list[complex] = []
    while len(starts) < count:
        point = side * complex(draw.uniform(-0.5, 0.5), draw.uniform(-0.5, 0.5))
        if all(abs(point - other) > 0.45001 for other in starts):
            starts.append(point)
    centre = sum(starts) / count
    return [start - centre for start in starts]


def _cart(draw: random.Random, starts: list[complex], zone: _Zone, fastest: float) -> _Cart:
    """Aim an obstacle at a place in the line."""
    radius, is_still = round(draw.uniform(0.2, 0.5), 3), draw.random() < 1 / 3
    while True:
        angle = draw.uniform(-math.pi, math.pi)
        speed = 0.0 if is_still else draw.uniform(0.0, fastest)
        velocity = speed * complex(math.cos(angle), math.sin(angle))
        meeting = draw.uniform(15.0, 90.0)
        place = SPACING * (len(starts) - 1) * draw.uniform(-0.5, 0.5)
        target = complex(SPEED * meeting + place, draw.uniform(-radius, radius))
        cart = _Cart(target - velocity * meeting, velocity, radius)
        clear = min(abs(cart.position - start) for start in starts) - radius - SAFETY_RADIUS
        # One that keeps pace with the line would never be over.
        if clear > 1.00001 and zone.last_touch(cart) < _LATEST_EVENT:
            return cart


def _failures(
    draw: random.Random, starts: list[complex], carts: list[_Cart], zone: _Zone
) -> list[dict[str, Any]]:
    count = len(starts)
    victims = draw.sample(range(count), draw.randint(0, 3))
    head = max(range(count), key=lambda robot: starts[robot].real)
    if victims and head not in victims and draw.random() < 0.3:
        victims[0] = head

    failures = []
    for number, robot in enumerate(victims, 1):
        # The last working robot always comes back, or there would be no line to end in.
        for_good = draw.random() < 0.4 and number < count
        latest = 100.0
        while True:
            start = round(draw.uniform(5.0, latest), 2)
            end = round(start + draw.uniform(10.0, 30.0), 2)
            if for_good or not _may_wake_under(carts, zone, start, end):
                break
            latest += 2.0
        failure: dict[str, Any] = {"robot": f"tb{robot + 1}", "start": start}
        failures.append(failure if for_good else {**failure, "end": end})
    return failures


def _may_wake_under(carts: list[_Cart], zone: _Zone, start: float, end: float) -> bool:
    """Tell whether an obstacle may roll over a failed robot as it recovers.

    Its margin would then be negative before it could move, whatever the policy. It may have
    failed far out to the side, on its way round the other obstacles or with its whole line.
    """
    swept = _SWEPT_ASIDE if 2.0 * zone.half_length < _SHORT_LINE else 0.0
    for cart in carts:
        detour = swept + sum(other.radius for other in carts if other is not cart)
        wide = _Zone(zone.half_length, zone.half_width + detour)
        reach = cart.radius + SAFETY_RADIUS
        if cart.velocity != 0 and any(
            wide.touches(start, cart.at(t), reach) for t in (end, end + 5)
        ):
            return True
    return False
