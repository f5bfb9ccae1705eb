version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 217.0
seed: 7727218
march:
  velocity: [-0.054196, 0.084041]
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
  - {name: tb1, pose: [-0.579628, -0.837601, -1.584]}
  - {name: tb2, pose: [0.440921, 2.083692, 1.098]}
  - {name: tb3, pose: [-0.346595, -1.977159, -0.608]}
  - {name: tb4, pose: [1.890817, -0.482206, 2.64]}
  - {name: tb5, pose: [0.716558, -0.895948, 2.212]}
  - {name: tb6, pose: [-0.441371, 1.590328, -0.344]}
  - {name: tb7, pose: [0.468454, 1.62619, 2.062]}
  - {name: tb8, pose: [0.14338, -0.997707, -3.04]}
  - {name: tb9, pose: [-1.299715, -0.542448, 1.89]}
  - {name: tb10, pose: [-0.079754, 0.530386, -2.167]}
  - {name: tb11, pose: [-0.913067, -0.097527, 2.12]}
obstacles:
  - {name: cart1, position: [-2.026776, 3.467014], velocity: [-0.02069, 0.010555], radius: 0.22}
  - {name: cart2, position: [-3.326449, 1.140571], velocity: [0.059595, 0.028832], radius: 0.389}
  - {name: cart3, position: [-4.237856, -0.035818], velocity: [0.045317, 0.098629], radius: 0.266}
failures:
  - {robot: tb5, start: 138.89, end: 153.56}
  - {robot: tb7, start: 140.77, end: 156.13}
  - {robot: tb3, start: 12.21, end: null}
