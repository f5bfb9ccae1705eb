version: 1
model: burger
policy: safe
coordination: decentralized
period: 0.05
duration: 142.0
seed: 110383
march:
  velocity: [-0.09714, 0.023744]
  spacing: 0.6
  distance: 3.0
safety_radius: 0.13
limits:
  linear: 0.211
  angular: 2.635
  wheel_speed: 0.267
  wheel_acceleration: 1.0
  command_step: 0.01
gains:
  alpha: 0.36
  beta: 0.44
  kappa1: 2.3
  kappa2: 0.05
  swing_degrees: 10.0
  swing_rate: 0.3
  look_ahead: 0.05
  closing_rate: null
sensing:
  position_noise: 0.005
  heading_noise: 0.01
  delay: 0.06
robots:
  - {name: tb1, pose: [4.29, 5.651, -1.413]}
  - {name: tb2, pose: [4.446, 4.454, 2.046]}
obstacles: []
failures:
  - {robot: tb1, start: 17.77, end: 18.2}
tolerances:
  position: 0.12
  velocity: 0.04
onboard: true
world:
  poses: odometry
  amcl_error: 0.017
  lidar: rplidar_a1
  mates_seen: 0.5
  latency: 0.09
  drift: 0.001
  gyro_drift: 0.0
  clock_skew: 254.47
  network_delay: 0.0098
  network_jitter: 0.004
  network_loss: 0.03
  planning_time: 0.59
  timeout: 0.35
  station_timeout: 1.0
events:
  - {at: 8.2, do: freeze, until: 11.76, who: [tb1]}
  - {at: 9.44, do: fault, until: 15.1, who: [tb1], fault: odometry_stopped}
  - {at: 22.56, do: kill, until: 22.94, who: [tb1]}
