"""The default policy: a chain by position, steering round things, and the safety filter."""

from line_march.control.driving import drive_safely, steering_reach
from line_march.control.policies.method import Method
from line_march.control.policies.safe.formation import march_straight

METHOD = Method(march_straight, drive_safely, steering_reach)
