# What the sender knows of the fleet, and who follows whom.
# Arrays are flat, with robots in the scenario's order. Times are durations, so clocks may differ.

# The values of `moves`.
uint8 STAND=0
uint8 MARCH=1
uint8 FOLLOW=2          # a planned way
uint8 HALT=3            # settle in a halted line
uint8 REST=4
uint8 BACK=5            # back up along the track
uint8 DRIVEN=6          # obey teleop

int32 NOBODY=-1         # in `leader`

std_msgs/Header header
uint32 scenario_id      # checksum of the resolved scenario
uint32 cycle
float64 time            # seconds since the scenario began; NaN before that
float64 cycle_time      # seconds that the previous cycle took; NaN if it did not finish
Orders orders

# Each robot's last report: see RobotState.
uint32[] sequence
uint8[] condition
uint8[] status
float64[] pose          # three a robot
float64[] velocity      # three a robot
float64[] origin        # three a robot
float64[] age           # seconds since the pose was measured
float64[] silence       # seconds since the report was made

# The decision. Empty before the scenario begins.
int32[] order           # all robots, front first
int32[] leader          # whom each one follows
uint8[] moves
float64[] march         # two a robot: its marching velocity, m/s; if DRIVEN, its m/s and rad/s
float64[] direction     # unit vector of a straight march
