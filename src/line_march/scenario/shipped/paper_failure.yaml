# Cai et al., Algorithm 1: ten point robots start in line, and robot 4 fails for good.
# The paper prints robot 9 at (2.5, -17), which is not in that line; the sign is corrected here.
version: 1
model: point
policy: paper
period: 0.001
duration: 5
march: {velocity: [-8, 12], spacing: 4}
safety_radius: 1
gains: {alpha: 10, beta: 10, kappa1: 1.5, kappa2: 10, swing_degrees: 10, swing_rate: 1}
robots:
  - {name: r1, pose: [-12, 40]}
  - {name: r2, pose: [-15, 44]}
  - {name: r3, pose: [-10, 37]}
  - {name: r4, pose: [-8, 34]}
  - {name: r5, pose: [-6, 30]}
  - {name: r6, pose: [-4, 27]}
  - {name: r7, pose: [-1.5, 24]}
  - {name: r8, pose: [0.5, 20.5]}
  - {name: r9, pose: [2.5, 17]}
  - {name: r10, pose: [5, 14]}
failures:
  - {robot: r4, start: 1}
