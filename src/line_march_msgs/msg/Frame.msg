# The fleet at one step of the scenario, as it was measured. Robots and obstacles are in the
# scenario's order; positions are axle centres in the world frame, and NaN where unknown.
std_msgs/Header header
float64 time            # seconds since the scenario began
float64[] x
float64[] y
float64[] heading
bool[] working
int32[] leader          # whom each one follows, or -1
int8[] status           # see RobotState
float64[] obstacle_x
float64[] obstacle_y
