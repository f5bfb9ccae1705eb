"""The paper's algorithms, line by line. They share no code with the product.

Points of the plane are complex numbers. A failed robot is never the head.
"""

import cmath
import math

import numpy as np


def dot(a, b):
    return (a * b.conjugate()).real


def zeta(x, safety, gains, least_margin):
    """The paper gives no value at or inside the safety distance. `least_margin` supplies one."""
    zone = (gains.kappa1 - 1) * safety
    if x > gains.kappa1 * safety:
        return 0.0
    return gains.kappa2 / max(x - safety, least_margin(zone)) - gains.kappa2 / zone


def marching_terms(scenario, points, works):
    """Give each robot's v_lm, or None if it is to stand."""
    v_l, gains = complex(*scenario.march.velocity), scenario.gains
    e_l, count = v_l / abs(v_l), len(points)
    followed, foremost, terms = [False] * count, list(works), [None] * count
    for i in filter(works.__getitem__, range(count)):
        for j in range(count):
            offset = points[j] - points[i]
            if terms[i] is None and dot(offset, e_l) > 0 and works[j]:
                foremost[i] = False
                if not followed[j]:
                    followed[j] = True
                    along = gains.alpha * (dot(offset, e_l) - scenario.march.spacing)
                    terms[i] = v_l + e_l * complex(along, gains.beta * dot(offset, 1j * e_l))
        if foremost[i] and not any(foremost[:i]):
            terms[i] = v_l
    return terms


def march(scenario, least_margin=lambda zone: zone / 1000):
    """Give the positions at every step, a row each."""
    gains, limits, delta = scenario.gains, scenario.limits, scenario.safety_radius
    d = gains.look_ahead if scenario.model == "unicycle" else 0.0
    positions = [complex(*robot.pose[:2]) for robot in scenario.robots]
    headings = [robot.pose[2] for robot in scenario.robots]
    rows = [list(positions)]
    for step in range(scenario.steps):
        t = step * scenario.period
        points = [p + cmath.rect(d, heading) for p, heading in zip(positions, headings)]
        discs = [(point, delta) for point in points] + [
            (complex(*o.position) + t * complex(*o.velocity), o.radius) for o in scenario.obstacles
        ]
        swing = cmath.rect(1, math.radians(gains.swing_degrees) * math.sin(gains.swing_rate * t))
        for i, term in enumerate(marching_terms(scenario, points, scenario.working_at(t + 1e-9))):
            if term is None:
                continue
            v = term
            for centre, radius in discs[:i] + discs[i + 1 :]:
                away = points[i] - centre
                if push := zeta(abs(away), delta + radius, gains, least_margin):
                    v += swing * push * away / abs(away)
            if d:
                facing = cmath.rect(1, headings[i])
                turn_rate = dot(v, 1j * facing) / d
                headings[i] += scenario.period * min(
                    max(turn_rate, -limits.angular), limits.angular
                )
                v = facing * min(max(dot(v, facing), -limits.linear), limits.linear)
            positions[i] += scenario.period * v
        rows.append(list(positions))
    return np.array(rows)
