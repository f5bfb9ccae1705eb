version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 175.0
seed: 32046097
march:
  velocity: [-0.04105, -0.091186]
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
  - {name: tb1, pose: [-0.056965, -0.728284, -3.081]}
  - {name: tb2, pose: [0.80586, 0.096339, -1.056]}
  - {name: tb3, pose: [-0.602878, -0.333566, 3.025]}
  - {name: tb4, pose: [-0.146017, 0.965512, 1.458]}
obstacles:
  - {name: cart1, position: [-0.824191, -2.323197], velocity: [-0.027281, -0.025064], radius: 0.451}
  - {name: cart2, position: [-1.891717, -1.373065], velocity: [-0.002283, -0.069587], radius: 0.49}
  - {name: cart3, position: [-4.409014, -7.710496], velocity: [0.013609, 0.007194], radius: 0.443}
failures:
  - {robot: tb1, start: 25.22, end: null}
  - {robot: tb2, start: 8.15, end: 31.8}
