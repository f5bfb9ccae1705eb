"""Where a robot is, from its odometry and perhaps from an outside source."""
