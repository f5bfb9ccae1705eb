version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 215.0
seed: 4004600
march:
  velocity: [-0.000543, -0.099999]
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
  - {name: tb1, pose: [2.142593, 1.162085, 2.648]}
  - {name: tb2, pose: [0.217241, 1.457614, -1.888]}
  - {name: tb3, pose: [-0.084914, -0.724286, -0.027]}
  - {name: tb4, pose: [-1.710981, 0.53057, -2.035]}
  - {name: tb5, pose: [-1.012976, -0.792497, -0.544]}
  - {name: tb6, pose: [-0.583577, -1.975759, -2.007]}
  - {name: tb7, pose: [-1.629874, 1.886127, -0.55]}
  - {name: tb8, pose: [2.129491, -0.813307, -2.35]}
  - {name: tb9, pose: [-1.539782, -1.815871, -2.82]}
  - {name: tb10, pose: [0.851624, -1.950319, 2.758]}
  - {name: tb11, pose: [1.593019, -0.613405, 0.903]}
  - {name: tb12, pose: [1.057595, 1.732478, 2.884]}
  - {name: tb13, pose: [-1.691707, -0.629968, 1.897]}
  - {name: tb14, pose: [-0.389636, 0.945132, 1.214]}
  - {name: tb15, pose: [1.532839, 0.443491, -1.37]}
  - {name: tb16, pose: [-0.880954, 1.157914, 1.093]}
obstacles:
  - {name: cart1, position: [0.852353, -7.539811], velocity: [-0.010526, 0.03414], radius: 0.386}
  - {name: cart2, position: [-0.784028, -3.66829], velocity: [0.010587, -0.025604], radius: 0.314}
  - {name: cart3, position: [-0.012719, -8.060042], velocity: [-0.0, 0.0], radius: 0.289}
failures: []
