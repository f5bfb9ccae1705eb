# What the fleet was ordered to do from one Frame on. The line is measured against this.
std_msgs/Header header
float64 time            # seconds since the scenario began
float64 speed           # m/s; 0 is a halt in formation, and NaN the pace of a driven head
float64 end             # the progress at which the head halts; may be infinite
float64[] goal          # x and y of a goal that replaces the scenario's; else empty

# The route, as six numbers for each straight piece: x and y of its start, its unit vector, the
# progress at its start, and its length. A straight march is one piece of infinite length.
float64[] segments
