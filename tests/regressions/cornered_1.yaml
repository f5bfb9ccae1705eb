version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 200.0
seed: 482
march:
  velocity: [0.09997, 0.002433]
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
  - {name: tb1, pose: [1.611775, 0.9851, -0.799]}
  - {name: tb2, pose: [0.160584, -1.662374, 2.484]}
  - {name: tb3, pose: [0.843369, 1.677743, 3.028]}
  - {name: tb4, pose: [1.28478, -1.373969, -2.158]}
  - {name: tb5, pose: [0.125088, -0.093765, -0.463]}
  - {name: tb6, pose: [-1.755113, -0.516004, -0.563]}
  - {name: tb7, pose: [1.790594, 2.443817, -2.033]}
  - {name: tb8, pose: [-0.235015, 2.113221, 0.813]}
  - {name: tb9, pose: [1.767821, -0.110263, 1.753]}
  - {name: tb10, pose: [2.02739, -1.795842, -2.546]}
  - {name: tb11, pose: [-0.60205, -1.607916, -1.008]}
  - {name: tb12, pose: [0.684549, -1.835224, 2.306]}
  - {name: tb13, pose: [-2.410605, -0.48396, 1.042]}
  - {name: tb14, pose: [-2.288509, -2.198892, 0.615]}
  - {name: tb15, pose: [0.732048, 0.836505, 0.52]}
  - {name: tb16, pose: [-0.309022, 1.209844, -1.906]}
  - {name: tb17, pose: [-1.944674, 1.366282, 2.878]}
  - {name: tb18, pose: [0.245873, -0.811607, 2.682]}
  - {name: tb19, pose: [-1.728884, 1.857303, 0.5]}
obstacles:
  - {name: cart1, position: [5.817147, 0.257143], velocity: [0.0, 0.0], radius: 0.271}
  - {name: cart2, position: [19.093156, 2.254895], velocity: [-0.107941, -0.026083], radius: 0.47}
  - {name: cart3, position: [12.2997, 1.538208], velocity: [-0.056271, -0.021891], radius: 0.458}
failures:
  - {robot: tb1, start: 11.31, end: 24.33}
