"""The names that the Gazebo world and the nodes agree on."""

STEP_CLOCK = "/line_march/step_clock"
"""Simulated time at every step of the physics, for clock_node."""


def body_namespace(obstacle: str) -> str:
    """Give the namespace of the `cmd_vel` and `odom` of an obstacle's body."""
    return f"/line_march/bodies/{obstacle}"
