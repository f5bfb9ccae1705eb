version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 220.0
seed: 4300338
march:
  velocity: [-0.097787, 0.020921]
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
  - {name: tb1, pose: [0.383959, -1.891002, 0.042]}
  - {name: tb2, pose: [0.857935, 1.124313, -1.394]}
  - {name: tb3, pose: [-1.014621, -0.703617, -2.552]}
  - {name: tb4, pose: [-0.40204, -1.074031, -0.758]}
  - {name: tb5, pose: [-1.101518, 1.101678, 2.586]}
  - {name: tb6, pose: [1.788627, -0.833922, -1.043]}
  - {name: tb7, pose: [0.004134, 1.504013, -1.034]}
  - {name: tb8, pose: [-1.827702, 0.661956, 1.57]}
  - {name: tb9, pose: [2.326622, 1.798464, -0.819]}
  - {name: tb10, pose: [-0.434327, 1.931104, -1.302]}
  - {name: tb11, pose: [-0.609369, 0.378627, -0.08]}
  - {name: tb12, pose: [-0.353198, -1.809655, 1.003]}
  - {name: tb13, pose: [0.81916, 1.971376, -1.59]}
  - {name: tb14, pose: [0.270971, -0.281929, 1.035]}
  - {name: tb15, pose: [1.626359, -1.507197, 0.789]}
  - {name: tb16, pose: [-1.262857, -1.388757, -2.735]}
  - {name: tb17, pose: [-1.627204, 0.030404, -0.008]}
  - {name: tb18, pose: [0.555069, -1.011825, -2.649]}
obstacles:
  - {name: cart1, position: [-13.535323, 2.724088], velocity: [0.080479, -0.016724], radius: 0.471}
  - {name: cart2, position: [-7.551904, 1.680206], velocity: [-0.0, 0.0], radius: 0.26}
  - {name: cart3, position: [-4.126602, 2.072209], velocity: [0.100098, -0.054707], radius: 0.393}
failures: []
