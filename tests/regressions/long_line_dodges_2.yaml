version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 205.0
seed: 4014944
march:
  velocity: [0.098366, -0.018003]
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
  - {name: tb1, pose: [-0.929647, 1.804333, -1.175]}
  - {name: tb2, pose: [-0.153483, -1.890387, -0.812]}
  - {name: tb3, pose: [-1.527841, 0.079941, -1.892]}
  - {name: tb4, pose: [-0.126908, -0.449613, -2.077]}
  - {name: tb5, pose: [0.126443, -1.278242, 0.819]}
  - {name: tb6, pose: [-2.22227, -2.071842, -2.43]}
  - {name: tb7, pose: [-1.119759, 1.197958, 1.268]}
  - {name: tb8, pose: [1.606746, 0.997156, 2.719]}
  - {name: tb9, pose: [1.178079, -0.086437, 0.956]}
  - {name: tb10, pose: [0.680611, -1.019245, -1.714]}
  - {name: tb11, pose: [-1.601998, 1.997607, 2.692]}
  - {name: tb12, pose: [0.422627, -0.427309, 1.248]}
  - {name: tb13, pose: [0.885846, -1.911093, -2.043]}
  - {name: tb14, pose: [0.217956, -2.20956, -1.124]}
  - {name: tb15, pose: [-0.03268, 0.743336, 3.022]}
  - {name: tb16, pose: [-1.515863, 2.774595, -1.447]}
  - {name: tb17, pose: [-0.810344, 2.354892, 0.349]}
  - {name: tb18, pose: [1.917987, -2.433371, -1.576]}
  - {name: tb19, pose: [3.004497, 1.827283, -2.716]}
obstacles:
  - {name: cart1, position: [4.215147, -0.441035], velocity: [0.0, 0.0], radius: 0.464}
  - {name: cart2, position: [5.710494, -0.828085], velocity: [0.0, 0.0], radius: 0.495}
  - {name: cart3, position: [2.959641, -0.752559], velocity: [0.0, 0.0], radius: 0.251}
failures: []
