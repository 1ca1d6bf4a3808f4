# ros2_control controllers for the hand, as gazebo.launch.py starts them.
controller_manager:
  ros__parameters:
    update_rate: 250
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    hand_controller:
      type: joint_trajectory_controller/JointTrajectoryController

hand_controller:
  ros__parameters:
    command_interfaces: [position]
    state_interfaces: [position, velocity]
    # Points stream in, and starting each from the measured angle would slacken a grasp.
    interpolate_from_desired_state: true
    joints:
      - wrist_pronation
      - wrist_flexion
      - wrist_deviation
      - thumb_opposition
      - thumb_cmc
      - thumb_mcp
      - thumb_ip
      - index_mcp
      - index_pip
      - index_dip
      - middle_mcp
      - middle_pip
      - middle_dip
      - ring_mcp
      - ring_pip
      - ring_dip
      - little_mcp
      - little_pip
      - little_dip
