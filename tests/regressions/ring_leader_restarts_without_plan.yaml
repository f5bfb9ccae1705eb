version: 1
model: burger
policy: safe
coordination: decentralized
period: 0.05
duration: 130.0
seed: 110169
march:
  spacing: 0.6
  speed: 0.1
  route: [[1.55, 1.45], [1.55, 1.45], [1.55, 1.45]]
  loop: false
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
  - {name: tb1, pose: [3.827, 1.887, 3.128]}
  - {name: tb2, pose: [5.039, 1.494, -2.328]}
obstacles: []
failures: []
onboard: true
world:
  poses: mocap
  amcl_error: 0.017
  lidar: rplidar_a1
  mates_seen: 0.5
  latency: 0.09
  drift: 0.01
  gyro_drift: 0.0011
  clock_skew: 184.44
  network_delay: 0.0064
  network_jitter: 0.0059
  network_loss: 0.01
  planning_time: 0.76
  timeout: 0.35
  station_timeout: 0.0
events:
  - {at: 13.12, do: fault, until: 13.9, who: [tb2], fault: wrong_frame}
  - {at: 13.96, do: kill, until: 14.32, who: [tb1]}
