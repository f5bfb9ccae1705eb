version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 304.0
seed: 832
march:
  velocity: [-0.01905, -0.098169]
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
  - {name: tb1, pose: [-1.072474, 0.430885, -0.226]}
  - {name: tb2, pose: [2.071754, -0.440968, 2.126]}
  - {name: tb3, pose: [-1.73681, -0.677458, 2.051]}
  - {name: tb4, pose: [-1.69935, 0.347244, -2.835]}
  - {name: tb5, pose: [0.112427, 0.504406, -2.44]}
  - {name: tb6, pose: [-0.854264, -1.329974, -2.456]}
  - {name: tb7, pose: [-0.07501, 2.602013, -0.188]}
  - {name: tb8, pose: [-1.397858, -0.998945, -2.404]}
  - {name: tb9, pose: [1.771847, -2.2815, 2.124]}
  - {name: tb10, pose: [-0.902932, 1.279807, -1.555]}
  - {name: tb11, pose: [1.267086, -0.116794, -2.108]}
  - {name: tb12, pose: [0.208697, 3.059393, -2.012]}
  - {name: tb13, pose: [-0.349223, -0.629444, -1.578]}
  - {name: tb14, pose: [2.12068, 0.492648, 0.398]}
  - {name: tb15, pose: [2.973759, -0.172141, 0.002]}
  - {name: tb16, pose: [-1.872275, -1.680819, -1.193]}
  - {name: tb17, pose: [-0.327002, 2.148201, 2.129]}
  - {name: tb18, pose: [0.212624, -0.919649, -0.84]}
  - {name: tb19, pose: [-2.363553, -0.74731, 0.267]}
  - {name: tb20, pose: [1.911879, -0.869594, -2.164]}
obstacles:
  - {name: cart1, position: [-3.004371, -3.910966], velocity: [0.009233, -0.084546], radius: 0.486}
failures:
  - {robot: tb20, start: 63.29, end: null}
  - {robot: tb18, start: 207.38, end: 230.52}
  - {robot: tb19, start: 221.65, end: 243.49}
