# Five Burgers go from the lab to the hall. It is meant for gazebo.launch.py localization:=amcl, so
# the tolerances allow for poses that are a few centimetres off.
version: 1
model: burger
duration: 160
map: office/map.yaml
march:
  speed: 0.1
  spacing: 0.6
  route: [[5.4, 7.3]]
tolerances: {position: 0.1, velocity: 0.04}
robots:
  - {name: tb1, pose: [3.2, 2.5, 1.2]}
  - {name: tb2, pose: [2.3, 2.2, -0.4]}
  - {name: tb3, pose: [3.9, 2.3, 3.0]}
  - {name: tb4, pose: [2.9, 1.5, 0.3]}
  - {name: tb5, pose: [1.5, 1.9, -1.8]}
