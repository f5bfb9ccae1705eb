rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data: null
  duration:
    nanoseconds: 55000000000
  files:
  - duration:
      nanoseconds: 55000000000
    message_count: 336
    path: bag.db3
    starting_time:
      nanoseconds_since_epoch: 1000000000
  message_count: 336
  relative_file_paths:
  - bag.db3
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1000000000
  storage_identifier: sqlite3
  topics_with_message_count:
  - message_count: 1
    topic_metadata:
      name: /line_march/scenario
      offered_qos_profiles: "- avoid_ros_namespace_conventions: false\n  deadline:
        {nsec: 0, sec: 0}\n  depth: 1\n  durability: 1\n  history: 1\n  lifespan:
        {nsec: 0, sec: 0}\n  liveliness: 1\n  liveliness_lease_duration: {nsec: 0,
        sec: 0}\n  reliability: 1"
      serialization_format: cdr
      type: std_msgs/msg/String
      type_description_hash: 
        RIHS01_df668c740482bbd48fb39d76a70dfd4bd59db1288021743503259e948f6b1a18
  - message_count: 111
    topic_metadata:
      name: /line_march/frames
      offered_qos_profiles: ''
      serialization_format: cdr
      type: line_march_msgs/msg/Frame
      type_description_hash: 
        RIHS01_a3f0803aaaf5e372102aef6ac3a282b12fd77cbbe26ed70c19c5532e1d44acc3
  - message_count: 2
    topic_metadata:
      name: /line_march/legs
      offered_qos_profiles: ''
      serialization_format: cdr
      type: line_march_msgs/msg/Leg
      type_description_hash: 
        RIHS01_d9998544bf0f5a954142b04fcea0b37577ba13ac65a8880c983e3e71cb1279f0
  - message_count: 111
    topic_metadata:
      name: /clock
      offered_qos_profiles: ''
      serialization_format: cdr
      type: rosgraph_msgs/msg/Clock
      type_description_hash: 
        RIHS01_692f7a66e93a3c83e71765d033b60349ba68023a8c689a79e48078bcb5c58564
  - message_count: 111
    topic_metadata:
      name: /tb1/odom
      offered_qos_profiles: ''
      serialization_format: cdr
      type: nav_msgs/msg/Odometry
      type_description_hash: 
        RIHS01_3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0
  version: 8
