version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 171.0
seed: 7729853
march:
  velocity: [-0.094567, -0.032513]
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
  - {name: tb1, pose: [0.853211, -0.903113, 1.601]}
  - {name: tb2, pose: [0.300018, 1.011651, -0.0]}
  - {name: tb3, pose: [-1.050832, 0.751485, -2.726]}
  - {name: tb4, pose: [-0.102398, -0.860022, 0.826]}
obstacles:
  - {name: cart1, position: [-6.32729, -2.210998], velocity: [-0.0, 0.0], radius: 0.258}
  - {name: cart2, position: [-3.852054, 1.513916], velocity: [0.007381, -0.073818], radius: 0.399}
  - {name: cart3, position: [-1.825757, -0.611267], velocity: [0.0, -0.0], radius: 0.424}
failures:
  - {robot: tb3, start: 92.36, end: 110.82}
  - {robot: tb4, start: 78.76, end: null}
  - {robot: tb2, start: 76.72, end: 103.57}
