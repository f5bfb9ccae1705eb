"""What the nodes agree on, without ROS. Every time is a reading of the own clock, in seconds."""
