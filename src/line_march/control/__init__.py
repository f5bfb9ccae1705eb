"""The control law. It imports neither ROS nor Numba, and runs as it is on a robot."""

from line_march.control.formation_controller import Plan, Planner
from line_march.control.robot_controller import Command, Pilot
from line_march.control.state import Status

__all__ = ["Command", "Pilot", "Plan", "Planner", "Status"]
