version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 225.0
seed: 4224586
march:
  velocity: [-0.077185, 0.06358]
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
  - {name: tb1, pose: [2.209738, -0.532921, -2.304]}
  - {name: tb2, pose: [0.577552, -1.750046, 1.261]}
  - {name: tb3, pose: [-0.979733, 0.848516, 0.732]}
  - {name: tb4, pose: [-0.658451, -0.522075, 1.744]}
  - {name: tb5, pose: [1.832157, 0.351045, -0.792]}
  - {name: tb6, pose: [0.617134, 0.2276, -1.383]}
  - {name: tb7, pose: [0.84174, 1.330749, 1.866]}
  - {name: tb8, pose: [-1.574281, -2.117068, -1.949]}
  - {name: tb9, pose: [-1.556772, 0.837764, -0.184]}
  - {name: tb10, pose: [-1.783059, -0.786148, 1.74]}
  - {name: tb11, pose: [-0.539314, 1.723687, -3.088]}
  - {name: tb12, pose: [1.150353, -0.327609, 2.958]}
  - {name: tb13, pose: [-1.68525, 0.173298, -1.346]}
  - {name: tb14, pose: [-1.916891, -1.303404, 2.388]}
  - {name: tb15, pose: [-0.322393, 0.789023, -1.694]}
  - {name: tb16, pose: [0.787181, -0.636741, -2.91]}
  - {name: tb17, pose: [-1.123234, -0.228882, -0.328]}
  - {name: tb18, pose: [1.827523, 1.299209, -0.495]}
  - {name: tb19, pose: [2.295999, 0.624002, -2.284]}
obstacles:
  - {name: cart1, position: [-10.145533, 0.48575], velocity: [0.097032, 0.053619], radius: 0.274}
  - {name: cart2, position: [-5.74385, 5.013085], velocity: [0.0, 0.0], radius: 0.488}
  - {name: cart3, position: [-2.028492, 3.737893], velocity: [-0.014738, -0.091166], radius: 0.28}
failures:
  - {robot: tb6, start: 8.19, end: null}
