# How uncertain one robot's pose is, by the covariance that came with it. Sent when that changes.
uint32 scenario_id      # checksum of the resolved scenario
uint32 robot            # its place in the scenario's list, from 0
float64 deviation       # metres: the standard deviation in the direction in which it is largest
