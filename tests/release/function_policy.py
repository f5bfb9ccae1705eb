"""A policy of your own: places by rank, centred on the fleet. `safe` still guards the robots."""

import numpy as np

import line_march

scenario = line_march.with_key(line_march.load_scenario("turtlebot3"), "duration", 35)
direction = np.array(scenario.march.direction)


def centred_line(state: line_march.FleetState) -> np.ndarray:
    """Give each robot's wanted velocity in the world frame."""
    position = state.position[state.working]
    rank = (position @ direction).argsort().argsort()
    places = (
        position.mean(axis=0) + np.outer(rank - rank.mean(), direction) * scenario.march.spacing
    )
    velocity = np.zeros_like(state.position)
    velocity[state.working] = scenario.march.velocity + 0.8 * (places - position)
    return velocity


summary = line_march.simulate(scenario, policy=centred_line).summary
print(f"in line at {summary.time_to_line:.1f} s, margin {summary.min_margin:.3f} m")
