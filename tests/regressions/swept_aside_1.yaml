version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 151.0
seed: 4005320
march:
  velocity: [-0.011595, -0.099325]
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
  - {name: tb1, pose: [-0.34585, 0.597756, 1.897]}
  - {name: tb2, pose: [-0.70966, 0.018234, 1.439]}
  - {name: tb3, pose: [0.305271, -0.743912, 0.858]}
  - {name: tb4, pose: [0.75024, 0.127922, -0.587]}
obstacles:
  - {name: cart1, position: [-0.738688, -4.387578], velocity: [0.0, 0.0], radius: 0.484}
  - {name: cart2, position: [2.433648, -0.509892], velocity: [-0.063595, -0.085549], radius: 0.421}
failures:
  - {robot: tb2, start: 69.82, end: null}
  - {robot: tb3, start: 15.82, end: 44.09}
  - {robot: tb1, start: 32.63, end: null}
