version: 1
model: base
policy: safe
coordination: centralized
period: 0.05
duration: 334.0
seed: 300174
march:
  spacing: 1.277121
  speed: 0.546976
  route: [[14.771585, 2.174254], [14.800769, 2.084615]]
  loop: false
safety_radius: 0.271
limits:
  linear: 1.467
  angular: 2.45
  wheel_speed: null
  wheel_acceleration: 0.677
  command_step: null
  reverse: 0.0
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
  - {name: tb1, pose: [5.580515, 17.308562, -0.717]}
  - {name: tb2, pose: [3.216562, 16.349638, 1.584]}
  - {name: tb3, pose: [7.264885, 17.423215, 2.259]}
  - {name: tb4, pose: [1.888662, 18.050685, -2.502]}
  - {name: tb5, pose: [5.088546, 18.109054, 2.344]}
  - {name: tb6, pose: [6.779169, 16.578946, -0.751]}
  - {name: tb7, pose: [5.076038, 20.914946, 1.671]}
  - {name: tb8, pose: [1.442554, 16.535169, 0.554]}
obstacles: []
failures:
  - {robot: tb3, start: 33.24, end: null}
map:
  resolution: 0.10423076923076924
  origin: [0.0, 0.0, 0.0]
  width: 173
  height: 240
  cells: QlpoOTFBWSZTWS4eaqsACEv/kPjP9igAgQQAtIAAIwQAIGCCAAAIMAEMJCJSRoaaAAAZpDDBMCYCGjJpgFJVKaPUxNBiGE9DUz4qo9TzysRAwxPZYXXXl52nJLVFDYDKXCuAvHK/uJyyp46UduFBcRiTFozIZqGyFmpY1bKq1KU9ah6ofODnvCU542ho2muR9LaOOXG4Ajq9iDWuIAQpm3qARkFlIBImagUilkRJCyCtt2eMhUGtbaYYlCmRptyNt96vRDWiM+BdyRThQkC4eaqs
models:
  - {name: base, radius: 0.271, wheel_separation: 0.341, linear: 1.467, angular: 2.45, wheel_acceleration: 0.677, wheel_speed: null, reverse: 0.0, command_topic: cmd_vel, odometry_topic: odom, command_timeout: null, lidar_offset: 0.0, lidar_turn: 0.0}
