<?xml version="1.0"?>
<!-- Every joint under gz_ros2_control. None mimics another, as Gazebo's default engine cannot. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:macro name="driven" params="name">
    <joint name="${name}">
      <command_interface name="position"/>
      <state_interface name="position"/>
      <state_interface name="velocity"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="driven_finger" params="finger">
    <xacro:driven name="${finger}_mcp"/>
    <xacro:driven name="${finger}_pip"/>
    <xacro:driven name="${finger}_dip"/>
  </xacro:macro>

  <ros2_control name="hand" type="system">
    <hardware><plugin>gz_ros2_control/GazeboSimSystem</plugin></hardware>
    <xacro:driven name="wrist_pronation"/>
    <xacro:driven name="wrist_flexion"/>
    <xacro:driven name="wrist_deviation"/>
    <xacro:driven name="thumb_opposition"/>
    <xacro:driven name="thumb_cmc"/>
    <xacro:driven name="thumb_mcp"/>
    <xacro:driven name="thumb_ip"/>
    <xacro:driven_finger finger="index"/>
    <xacro:driven_finger finger="middle"/>
    <xacro:driven_finger finger="ring"/>
    <xacro:driven_finger finger="little"/>
  </ros2_control>

  <gazebo>
    <plugin filename="gz_ros2_control-system" name="gz_ros2_control::GazeboSimROS2ControlPlugin">
      <parameters>${controllers}</parameters>
    </plugin>
  </gazebo>
</robot>
