"""The names that the Gazebo world and obstacle_node agree on."""


def body_namespace(obstacle: str) -> str:
    """Give the namespace of the `cmd_vel` and `odom` of an obstacle's body."""
    return f"/line_march/bodies/{obstacle}"
