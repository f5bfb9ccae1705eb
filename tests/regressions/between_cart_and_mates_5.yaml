version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 251.0
seed: 6096943
march:
  velocity: [-0.07949, 0.060674]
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
  - {name: tb1, pose: [0.466339, -0.752183, 2.571]}
  - {name: tb2, pose: [-0.042038, -0.018501, 0.199]}
  - {name: tb3, pose: [0.175987, 0.805903, 2.404]}
  - {name: tb4, pose: [0.680197, 2.079629, 1.648]}
  - {name: tb5, pose: [0.503452, -2.3795, 0.513]}
  - {name: tb6, pose: [-2.248858, -0.127523, -1.006]}
  - {name: tb7, pose: [0.464923, 0.392175, 0.873]}
obstacles:
  - {name: cart1, position: [-4.741679, 6.360461], velocity: [0.000219, -0.045148], radius: 0.344}
  - {name: cart2, position: [-5.532284, 3.665928], velocity: [-0.0, 0.0], radius: 0.457}
  - {name: cart3, position: [3.671032, 3.433439], velocity: [-0.106416, 0.011242], radius: 0.279}
failures:
  - {robot: tb7, start: 173.02, end: 190.26}
  - {robot: tb6, start: 165.84, end: 185.43}
