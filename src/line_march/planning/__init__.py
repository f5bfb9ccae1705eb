"""Plan the line's route, and each robot's way onto it."""
