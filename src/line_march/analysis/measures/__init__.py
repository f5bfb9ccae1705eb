"""The trajectory, and what is measured on it."""
