# AMCL for a line of small robots, which needs poses to a few centimetres. The launch sets the frames
# and topics. All that is not named here has Nav2's default.
/**:
  ros__parameters:
    # Nav2's 0.25 m would make the pose jump by all the drift since the last update.
    update_min_d: 0.05
    update_min_a: 0.1
    # The odometry's noise: about 2 cm and 2 degrees after a metre. Raise these where wheels slip.
    alpha1: 0.1
    alpha2: 0.02
    alpha3: 0.01
    alpha4: 0.005
    sigma_hit: 0.06
    max_beams: 90
    min_particles: 500
    max_particles: 3000
    # A robot that is lost is to stand and say so, and not to leap to a room that looks alike.
    recovery_alpha_fast: 0.0
    recovery_alpha_slow: 0.0
