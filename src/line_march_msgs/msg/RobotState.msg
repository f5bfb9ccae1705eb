# One robot's answer in its slot.

# Conditions. Only a READY robot works; the others stand, and are obstacles.
uint8 READY=0
uint8 FAILED=1          # by the timetable or by hand
uint8 SILENT=2          # nothing heard from it
uint8 CUT_OFF=3         # it hears no coordinator, or no majority of the fleet
uint8 NO_ODOMETRY=4
uint8 BAD_ODOMETRY=5    # not finite
uint8 NO_POSE=6         # motion capture or AMCL is missing
uint8 NO_BASE=7         # nothing subscribes to cmd_vel
uint8 NO_SCAN=8
uint8 STUCK=9           # told to move, and did not
uint8 NO_GUARD=10       # the process that stops the robot if the marcher dies is not up
uint8 MIXED=11          # its commands might reach a real robot from a simulation
uint8 TWIN=12           # another marcher has its name

# The values of `status`: what shaped its command.
uint8 FREE=0
uint8 AVOIDING=1        # it steers round something
uint8 FILTERED=2        # the safety filter changed the command
uint8 UNSAFE=3          # no command was safe
uint8 STANDING=4
uint8 GIVING_WAY=5      # it slows or waits for a person
uint8 CAUTIOUS=6        # it slows where its lidar cannot see

std_msgs/Header header
uint32 scenario_id      # checksum of the resolved scenario
uint32 cycle            # the cycle that this answers
uint32 sequence         # rises with each report
uint8 condition
uint8 status
float64[3] pose         # x, y, heading in the world frame; NaN if unknown
float64[3] velocity     # their rates
float64[3] origin       # its odometry frame in the world frame
float64 age             # seconds since the pose was measured
