version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 261.0
seed: 1000950
march:
  velocity: [0.069484, -0.071917]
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
  - {name: tb1, pose: [-1.048761, -1.811711, 1.393]}
  - {name: tb2, pose: [-3.100672, -0.233888, 2.476]}
  - {name: tb3, pose: [0.74398, 2.634001, 0.545]}
  - {name: tb4, pose: [-0.743813, 0.832039, -2.346]}
  - {name: tb5, pose: [-0.30263, 1.152747, 1.112]}
  - {name: tb6, pose: [-1.43278, 0.292796, 0.494]}
  - {name: tb7, pose: [-0.673413, -1.102378, -1.674]}
  - {name: tb8, pose: [2.243661, 0.544988, -1.302]}
  - {name: tb9, pose: [3.792949, 0.283469, 0.883]}
  - {name: tb10, pose: [3.21771, -0.340737, 1.52]}
  - {name: tb11, pose: [0.063876, -3.258003, 2.595]}
  - {name: tb12, pose: [0.435155, -2.446593, -1.108]}
  - {name: tb13, pose: [1.015299, 1.234332, -1.497]}
  - {name: tb14, pose: [-3.264431, 0.479906, -2.588]}
  - {name: tb15, pose: [2.213246, 1.872501, -0.518]}
  - {name: tb16, pose: [0.019784, 3.255177, -1.782]}
  - {name: tb17, pose: [-2.864937, -0.673425, -2.323]}
  - {name: tb18, pose: [-0.31422, -2.71522, 0.463]}
obstacles:
  - {name: cart1, position: [11.997618, -5.566676], velocity: [-0.050711, -0.037979], radius: 0.444}
  - {name: cart2, position: [3.984287, -4.383067], velocity: [0.0, 0.0], radius: 0.43}
  - {name: cart3, position: [1.9759, -2.294189], velocity: [0.024741, -0.011554], radius: 0.383}
failures:
  - {robot: tb8, start: 98.92, end: null}
  - {robot: tb16, start: 168.36, end: 181.97}
