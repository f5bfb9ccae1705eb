version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 130.0
seed: 3107
march:
  velocity: [-0.051164, -0.08592]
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
  - {name: tb1, pose: [0.247709, 0.423553, 2.84]}
  - {name: tb2, pose: [-0.488314, 0.116373, -1.001]}
  - {name: tb3, pose: [-1.102518, 1.45119, 0.587]}
  - {name: tb4, pose: [-2.409587, -0.600117, -1.712]}
  - {name: tb5, pose: [-0.022419, -0.321566, 1.605]}
  - {name: tb6, pose: [1.573443, 0.178243, 2.018]}
  - {name: tb7, pose: [0.122195, 0.917903, 2.444]}
  - {name: tb8, pose: [1.490414, -1.787876, -1.213]}
  - {name: tb9, pose: [0.589077, -0.377703, -1.303]}
obstacles:
  - {name: cart1, position: [-2.667961, 2.575849], velocity: [0.031376, -0.110074], radius: 0.261}
  - {name: cart2, position: [3.553189, -5.040949], velocity: [-0.102055, 0.054266], radius: 0.402}
failures: []
