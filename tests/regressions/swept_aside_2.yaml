version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 237.0
seed: 4437766
march:
  velocity: [-0.044384, 0.08961]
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
  - {name: tb1, pose: [0.480926, 0.565041, 0.098]}
  - {name: tb2, pose: [-0.668888, -0.971758, 0.978]}
  - {name: tb3, pose: [-0.390885, 0.879948, -0.343]}
  - {name: tb4, pose: [-0.338732, -0.074311, 2.684]}
  - {name: tb5, pose: [0.917579, -0.39892, -0.497]}
obstacles:
  - {name: cart1, position: [1.257219, 4.110323], velocity: [-0.059464, 0.02587], radius: 0.418}
  - {name: cart2, position: [1.003185, 4.895608], velocity: [-0.085977, -0.028294], radius: 0.324}
  - {name: cart3, position: [2.707, 3.859556], velocity: [-0.101977, 0.002584], radius: 0.495}
failures:
  - {robot: tb4, start: 6.42, end: 33.87}
  - {robot: tb2, start: 48.34, end: null}
  - {robot: tb1, start: 164.54, end: 176.59}
