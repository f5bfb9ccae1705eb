version: 1
model: point
policy: safe
coordination: centralized
period: 0.5
duration: 55.0
seed: 0
march:
  velocity: [0.1, 0.0]
  spacing: 0.4
  distance: 30.0
safety_radius: 0.13
limits:
  linear: null
  angular: null
  wheel_speed: null
  wheel_acceleration: null
  command_step: null
gains:
  alpha: 1.0
  beta: 0.5
  kappa1: 2.5
  kappa2: 10.0
  swing_degrees: 10.0
  swing_rate: 0.3
  look_ahead: 0.1
  closing_rate: null
sensing:
  position_noise: 0.0
  heading_noise: 0.0
  delay: 0.0
robots:
  - {name: tb1, pose: [0.0, 0.0, 0.0]}
obstacles:
  - {name: obstacle1, position: [1.0, 0.0], velocity: [0.0, 0.0], radius: 0.3}
  - {name: obstacle2, position: [0.8, 0.5], velocity: [0.0, 0.0], radius: 0.3}
  - {name: obstacle3, position: [0.8, -0.5], velocity: [0.0, 0.0], radius: 0.3}
  - {name: obstacle4, position: [0.3, 0.7], velocity: [0.0, 0.0], radius: 0.3}
  - {name: obstacle5, position: [0.3, -0.7], velocity: [0.0, 0.0], radius: 0.3}
failures: []
