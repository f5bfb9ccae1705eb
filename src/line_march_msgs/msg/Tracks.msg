# What the lidars see moving, in the world frame, at the time of the stamp.
std_msgs/Header header
uint32 scenario_id      # checksum of the resolved scenario
uint32[] id             # stays the same for as long as a thing is followed
float64[] x
float64[] y
float32[] velocity_x
float32[] velocity_y
float32[] radius
