# Five Burgers stand in the lab for an hour, and wait to be led: by a goal, a path or teleop.
version: 1
model: burger
duration: 3600
map: office/map.yaml
march:
  speed: 0.1
  spacing: 0.6
robots:
  - {name: tb1, pose: [3.2, 2.5, 1.2]}
  - {name: tb2, pose: [2.3, 2.2, -0.4]}
  - {name: tb3, pose: [3.9, 2.3, 3.0]}
  - {name: tb4, pose: [2.9, 1.5, 0.3]}
  - {name: tb5, pose: [1.5, 1.9, -1.8]}
places:
  - {name: lab, position: [2.0, 1.2]}
  - {name: corridor, position: [7.5, 4.5]}
  - {name: hall, position: [5.4, 7.3]}
# A launch ignores these events. In `line-march run`, they stand in for the operator.
events:
  - {at: 1, do: goal, points: [[5.4, 7.3]]}
  - {at: 60, do: stop}
  - {at: 65, do: start}
  - {at: 80, until: 86, do: split, who: tb3}
  - {at: 175, until: 183, do: teleop, twist: [0.1, 0.1]}
  - {at: 195, do: end}
