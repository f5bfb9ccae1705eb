# Discs in the world frame, in the scenario's order.
std_msgs/Header header
float64 time            # seconds since the scenario began; NaN before that
float64[] x
float64[] y
float64[] velocity_x
float64[] velocity_y
float64[] radius
