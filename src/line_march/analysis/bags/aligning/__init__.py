"""Bring the poses of all robots onto one clock and into one frame."""
