"""The control law. It imports neither ROS nor Numba, and runs as it is on a robot."""

from line_march.control.formation_controller import FormationCommand, FormationController
from line_march.control.robot_controller import Command, RobotController
from line_march.control.state import Status

__all__ = ["Command", "FormationCommand", "FormationController", "RobotController", "Status"]
