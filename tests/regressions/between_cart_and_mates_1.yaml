version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 170.0
seed: 4003453
march:
  velocity: [-0.051328, -0.085822]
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
  - {name: tb1, pose: [0.15011, 0.23456, -1.702]}
  - {name: tb2, pose: [-0.060143, 2.18831, -1.558]}
  - {name: tb3, pose: [0.950177, 0.517241, 0.577]}
  - {name: tb4, pose: [-0.16561, -0.938713, -1.34]}
  - {name: tb5, pose: [0.293119, -1.289202, -0.838]}
  - {name: tb6, pose: [-0.466731, -0.433687, -2.803]}
  - {name: tb7, pose: [1.340103, 0.222968, -1.201]}
  - {name: tb8, pose: [-2.041026, -0.501477, 1.754]}
obstacles:
  - {name: cart1, position: [-6.266209, -15.443924], velocity: [0.023243, 0.107034], radius: 0.447}
  - {name: cart2, position: [-7.86495, -4.158803], velocity: [0.054108, -0.013288], radius: 0.382}
failures: []
