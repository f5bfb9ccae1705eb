# The planned route, and each robot's way onto it. Of two, the one with the later errand holds,
# and then the one with the later time.
# Points are flat lists of x and y in the world frame. Progress is in metres along the route.
std_msgs/Header header
uint32 scenario_id      # checksum of the resolved scenario
uint32 errand           # 0 for the scenario's own; each goal, path or take-over by hand adds one
bool driven             # whether the route is the track of a head that teleop or an outsider drives
float64 time            # of the scenario, at which the fleet was seen for this plan
bool[] working          # who worked then; the others were planned round

float64[] route         # empty when a straight march goes on after a detour
float64 start           # the progress at the route's first point
float64[] waypoints     # those that are still ahead
float64[] stations      # the progress at each of them that the route leads through
float64 renew_within    # how near the route's end the head asks for more; -inf if the line parks

# The robots that have a way, in the order of their places. Any other working robot waits.
int32[] line
float64[] join          # the progress at which each comes onto the route
uint32[] approach_size  # how many points lead each of them there
float64[] approaches    # those points, one robot after another
