version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 185.0
seed: 110302
march:
  spacing: 0.6
  speed: 0.1
  route: [[8.0, 3.25], [7.969, 3.209], [8.0, 3.25], [8.0, 3.25]]
  loop: false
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
  - {name: tb1, pose: [2.877, 3.708, -2.855]}
  - {name: tb2, pose: [4.339, 3.308, 1.727]}
  - {name: tb3, pose: [2.132, 3.716, -2.576]}
  - {name: tb4, pose: [4.299, 3.79, 0.122]}
  - {name: tb5, pose: [3.123, 5.01, 2.38]}
obstacles: []
failures: []
map:
  resolution: 0.05
  origin: [0.0, 0.0, 0.0]
  width: 263
  height: 219
  cells: QlpoOTFBWSZTWSoEoQoADqx/uMw/9YB1LCAgmCISAYwgAACAEACAAQAACEAB3A6CGAGTTQZDBDTEaMGAGTTQZDBDTEaMCKkmg0ZD1GgaNAeoPSBSUoSMoYRo9EYahptIfUovW970U8XaHaK/J+CP0dEjwlket+LlPHSpsj5td5XXbXqDpLuR6IcAusPbqk4SeONuL+Mq25QysjSgpkWamqyMUYxMTCrMoMyGaqxoZijNKlmqDFVAvVfKQD8LQ+EC8Q+UCwQgrwELFf1D6T9i4XKyeRlloctbk6OjPrLsvtPPiTVqvpOtosatid888rZMaqYtt7AzlNW71yZPDLcOizw6hvalS8p/hefmasH32/3rDpTqN2XQOfbXbu4uodA4uBpBpXELMA6IyQMhmJqexDA0kSsQ0ESRgbzGTImclq3A+hVgH8XckU4UJAqBKEKA
tolerances:
  position: 0.12
  velocity: 0.04
onboard: true
world:
  poses: tf
  amcl_error: 0.017
  lidar: rplidar_a1
  mates_seen: 0.5
  latency: 0.09
  drift: 0.01
  gyro_drift: 0.001
  clock_skew: 393.39
  network_delay: 0.0083
  network_jitter: 0.0056
  network_loss: 0.03
  planning_time: 0.74
  timeout: 0.35
  station_timeout: 0.0
events:
  - {at: 10.89, do: freeze, until: 17.48, who: [station]}
  - {at: 16.01, do: split, until: 20.8, who: [tb3, station]}
  - {at: 17.54, do: carry, who: [tb4], points: [[5.348, 1.276]]}
  - {at: 24.02, do: initial_pose, who: [tb4]}
