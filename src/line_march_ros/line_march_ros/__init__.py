"""The ROS 2 nodes of Line March. Each converts, calls the core and publishes."""
