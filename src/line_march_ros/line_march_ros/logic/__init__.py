"""What the nodes decide, without ROS. Every time is a reading of the own clock, in seconds."""
