version: 1
model: burger
policy: safe
coordination: centralized
period: 0.125
duration: 22.0
seed: 0
march:
  velocity: [0.1, 0.0]
  spacing: 0.6
  distance: null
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
  - {name: tb1, pose: [0.0, 0.0, 0.0]}
  - {name: tb2, pose: [-0.7, 0.15, 0.3]}
  - {name: tb3, pose: [-1.3, -0.1, 0.0]}
obstacles:
  - {name: cart, position: [1.0, 2.0], velocity: [0.0, -0.02], radius: 0.2}
failures:
  - {robot: tb3, start: 11.0, end: 13.0}
