# What the operator last asked of the fleet. Every node keeps, and passes on, the highest revision.
uint8 WAIT=0
uint8 MARCH=1
uint8 STOP=2

# Its lowest 20 bits carry the steered angle: counterclockwise from the scenario's march, in steps
# of 2^-20 of a full turn.
uint64 revision
uint8 mode

# Whether the scenario may begin. It is withdrawn once it has, so that a fleet that is restarted
# waits for a new start.
bool begin

# Whether the velocity below (m/s, world frame) replaces the scenario's.
bool steered
float64 velocity_x
float64 velocity_y
