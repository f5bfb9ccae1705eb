"""The paper's Algorithm 3 in plain NumPy, written apart from the product as a yardstick."""

from __future__ import annotations

import numpy as np

from line_march import Scenario


def march(scenario: Scenario) -> np.ndarray:
    """Drive ideal unicycles through the scenario, and give their final positions."""
    gains, limits, count = scenario.gains, scenario.limits, len(scenario.robots)
    poses = np.array([robot.pose for robot in scenario.robots])
    position, heading = poses[:, :2].copy(), poses[:, 2].copy()
    carts = np.array([(*o.position, *o.velocity) for o in scenario.obstacles]).reshape(-1, 4)
    radii = np.array([body.radius for body in scenario.obstacles])
    safety = scenario.safety_radius + np.append(np.full(count, scenario.safety_radius), radii)
    velocity, ahead = np.array(scenario.march.velocity), np.array(scenario.march.direction)
    left = np.array([-ahead[1], ahead[0]])

    for step in range(scenario.steps):
        time = step * scenario.period
        working = np.array(scenario.working_at(time + 1e-9))
        facing = np.column_stack([np.cos(heading), np.sin(heading)])
        points = position + gains.look_ahead * facing
        leader, moves = _chain(points @ ahead, working)

        offset = points[leader] - points
        wish = gains.alpha * np.outer(offset @ ahead - scenario.march.spacing, ahead)
        wish += gains.beta * np.outer(offset @ left, left)
        wish = velocity + wish * (leader >= 0)[:, None]

        apart = points[:, None] - np.vstack([points, carts[:, :2] + time * carts[:, 2:]])
        distance = np.linalg.norm(apart, axis=2)
        distance[np.arange(count), np.arange(count)] = np.inf
        zone = (gains.kappa1 - 1.0) * safety
        push = gains.kappa2 * (1.0 / np.clip(distance - safety, 1e-3 * zone, zone) - 1.0 / zone)
        angle = np.radians(gains.swing_degrees) * np.sin(gains.swing_rate * time)
        swing = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        wish += (apart * (push / distance)[..., None]).sum(axis=1) @ swing
        wish *= moves[:, None]

        linear = np.clip((wish * facing).sum(axis=1), -limits.linear, limits.linear)
        angular = (wish[:, 1] * facing[:, 0] - wish[:, 0] * facing[:, 1]) / gains.look_ahead
        position += scenario.period * linear[:, None] * facing
        heading += scenario.period * np.clip(angular, -limits.angular, limits.angular)
    return position


def _chain(along: np.ndarray, working: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    leader, moves = np.full(len(along), -1), np.zeros(len(along), dtype=bool)
    free = working.copy()
    is_ahead = (along > along[:, None]) & working
    for robot in np.flatnonzero(working):
        candidates = is_ahead[robot] & free
        first = candidates.argmax()
        if candidates[first]:
            leader[robot], free[first], moves[robot] = first, False, True
        else:
            moves[robot] = not is_ahead[robot].any()
    return leader, moves
