# Eight Burgers leave the lab, march down the corridor and park in the hall. Robot 4 fails in the
# corridor at 60 s, the line bends round it, and it catches up from 95 s on.
version: 1
model: burger
duration: 180
map: office/map.yaml
march:
  speed: 0.1
  spacing: 0.6
  route: [[5.4, 7.3]]
robots:
  - {name: tb1, pose: [3.2, 2.5, 1.2]}
  - {name: tb2, pose: [2.3, 2.2, -0.4]}
  - {name: tb3, pose: [3.9, 2.3, 3.0]}
  - {name: tb4, pose: [2.9, 1.5, 0.3]}
  - {name: tb5, pose: [1.5, 1.9, -1.8]}
  - {name: tb6, pose: [2.1, 0.9, 2.1]}
  - {name: tb7, pose: [3.2, 0.6, -2.6]}
  - {name: tb8, pose: [0.8, 1.0, 0.7]}
failures:
  - {robot: tb4, start: 60, end: 95}
