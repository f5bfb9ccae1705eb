"""A policy of your own: places by rank, centred on the fleet.

line-march run turtlebot3 --policy examples/centred_line.py
"""

import numpy as np

import line_march

GAIN = 0.8


class CentredLine(line_march.Policy):
    def velocities(self, state: line_march.FleetState) -> np.ndarray:
        """Give each robot's wanted velocity in the world frame."""
        velocity = np.zeros_like(state.position)
        if not state.working.any():
            return velocity
        progress, offset, ahead = state.route.locate(state.position[state.working])
        left = ahead[:, ::-1] * (-1, 1)
        rank = progress.argsort().argsort()
        place = progress.mean() + (rank - rank.mean()) * self.scenario.march.spacing
        forward = state.speed + GAIN * (place - progress)
        sideways = GAIN * (offset.mean() - offset)
        velocity[state.working] = forward[:, None] * ahead + sideways[:, None] * left
        return velocity


if __name__ == "__main__":
    scenario = line_march.with_key(line_march.load_scenario("turtlebot3"), "duration", 35)
    summary = line_march.simulate(scenario, policy=CentredLine).summary
    print(f"in line at {summary.time_to_line:.1f} s, margin {summary.min_margin:.3f} m")
