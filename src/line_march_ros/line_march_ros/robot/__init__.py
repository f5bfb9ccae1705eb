"""One robot: its pose, lidar, wheels, base and guard."""
