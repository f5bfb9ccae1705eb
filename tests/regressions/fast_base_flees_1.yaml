version: 1
model: base
policy: safe
coordination: centralized
period: 0.05
duration: 35.0
seed: 2109
march:
  velocity: [-0.261808, 0.316852]
  spacing: 1.136121
  distance: null
safety_radius: 0.316
limits:
  linear: 1.168
  angular: 2.66
  wheel_speed: null
  wheel_acceleration: 1.627
  command_step: null
gains:
  alpha: 0.36
  beta: 0.44
  kappa1: 2.3
  kappa2: 0.1
  swing_degrees: 10.0
  swing_rate: 0.3
  look_ahead: 0.1
  closing_rate: null
sensing:
  position_noise: 0.005
  heading_noise: 0.01
  delay: 0.06
robots:
  - {name: tb1, pose: [5.18977, 2.295633, -1.368]}
  - {name: tb2, pose: [1.431059, -0.657569, 1.269]}
  - {name: tb3, pose: [-0.117751, -3.815066, -2.835]}
  - {name: tb4, pose: [-2.294824, -3.348112, 0.025]}
  - {name: tb5, pose: [2.510195, -3.164913, 2.875]}
  - {name: tb6, pose: [-1.140456, -6.006859, 0.515]}
  - {name: tb7, pose: [-0.841372, -0.131334, 2.078]}
  - {name: tb8, pose: [-3.029908, 2.720514, -0.746]}
  - {name: tb9, pose: [2.670144, 3.879581, 2.617]}
  - {name: tb10, pose: [3.976148, 1.423492, -2.372]}
  - {name: tb11, pose: [-4.3673, 2.841557, 2.113]}
  - {name: tb12, pose: [-4.301861, 1.116681, -1.931]}
  - {name: tb13, pose: [2.974936, 0.945083, 0.075]}
  - {name: tb14, pose: [-2.429478, 3.837548, 2.882]}
  - {name: tb15, pose: [-0.229299, -1.936234, -1.526]}
obstacles:
  - {name: cart1, position: [-11.374933, 14.049452], velocity: [-0.0, 0.0], radius: 0.702492}
  - {name: cart2, position: [-6.332416, 16.268105], velocity: [-0.055249, -0.332479], radius: 1.081692}
failures: []
models:
  - {name: base, radius: 0.316, wheel_separation: 0.391, linear: 1.168, angular: 2.66, wheel_acceleration: 1.627, wheel_speed: null, reverse: null, command_topic: cmd_vel, odometry_topic: odom, command_timeout: null, lidar_offset: 0.0, lidar_turn: 0.0}
