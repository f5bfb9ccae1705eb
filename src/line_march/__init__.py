"""Make a fleet of unicycle robots form a single file and march."""
