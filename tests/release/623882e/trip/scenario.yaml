version: 1
model: burger
policy: safe
coordination: centralized
period: 0.25
duration: 24.0
seed: 0
march:
  spacing: 0.6
  speed: 0.1
  route: [[1.2, 0.5], [2.0, 0.8]]
  loop: false
safety_radius: 0.13
limits:
  linear: 0.211
  angular: 2.635
  wheel_speed: 0.267
  wheel_acceleration: 1.0
  command_step: 0.01
  reverse: 0.1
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
  - {name: tb1, pose: [0.5, 0.5, 0.0]}
  - {name: tb2, pose: [-0.3, 0.3, 0.4], model: rover}
obstacles: []
failures:
  - {robot: tb2, start: 4.0, end: 7.0}
map:
  resolution: 0.1
  origin: [-1.0, -0.5, 0.0]
  width: 36
  height: 20
  cells: QlpoOTFBWSZTWXSzQAAAAFhxAMBBIAEgAAQAAACgAFCGBAVEoeU0c7JJ4IlbGrkGuqwuG5McV+LuSKcKEg6WaAAA
tolerances:
  position: 0.08
  velocity: 0.03
models:
  - {name: rover, radius: 0.15, wheel_separation: 0.2, linear: 0.3, angular: 2.0, wheel_acceleration: 1.0, wheel_speed: null, reverse: null, command_topic: cmd_vel, odometry_topic: odom, command_timeout: null, lidar_offset: 0.0, lidar_turn: 0.0}
