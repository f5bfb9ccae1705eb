"""The names that the Gazebo world and the nodes agree on."""

STEP_CLOCK = "/line_march/step_clock"
"""Simulated time at every step of the physics, for clock_node."""


def body_namespace(obstacle: str) -> str:
    """Give the namespace of the `cmd_vel` and `odom` of an obstacle's body."""
    return f"/line_march/bodies/{obstacle}"


def world_control(world: str) -> str:
    """Name the service that pauses a world in Harmonic."""
    return f"/world/{world}/control"


def leg_names(people: int) -> list[str]:
    """Name the bodies of so many people's legs."""
    return [f"line_march_leg{number}" for number in range(1, 2 * people + 1)]
