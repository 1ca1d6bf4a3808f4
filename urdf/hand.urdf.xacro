<?xml version="1.0"?>
<!--
  A five-finger hand on a three-axis wrist, held out as for a handshake: x runs along the fingers
  and z up, towards the thumb. A right palm faces +y. Positive angles flex, pronate, deviate towards
  the thumb and oppose the thumb, on either side, so one table of poses serves both.
-->
<robot name="hand" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="side" default="right"/>
  <!-- The path of a controller file. Giving one adds Gazebo's ros2_control plugin. -->
  <xacro:arg name="controllers" default=""/>

  <xacro:property name="side" value="$(arg side)"/>
  <xacro:property name="controllers" value="$(arg controllers)"/>
  <xacro:if value="${side not in ('left', 'right')}">
    ${xacro.fatal('side must be left or right')}
  </xacro:if>
  <!-- The left hand is the right one mirrored in y. -->
  <xacro:property name="m" value="${1 if side == 'right' else -1}"/>

  <material name="shell"><color rgba="0.86 0.87 0.89 1"/></material>
  <material name="hinge"><color rgba="0.22 0.25 0.30 1"/></material>
  <material name="pad"><color rgba="0.10 0.55 0.75 1"/></material>

  <xacro:include filename="parts.xacro"/>

  <link name="world"/>
  <joint name="mount" type="fixed">
    <parent link="world"/>
    <child link="forearm"/>
    <origin xyz="0 0 0.2"/>
  </joint>

  <link name="forearm">
    <xacro:rod_inertia mass="0.3" radius="0.03" length="0.08" x="-0.09"/>
    <xacro:solid xyz="-0.09 0 0" rpy="0 ${pi/2} 0" material="hinge">
      <cylinder radius="0.03" length="0.08"/>
    </xacro:solid>
  </link>

  <xacro:hinge name="wrist_pronation" parent="forearm" child="wrist" xyz="0 0 0" axis="${-m} 0 0"
               lower="-1.57" upper="1.57" effort="4"/>
  <link name="wrist">
    <xacro:rod_inertia mass="0.1" radius="0.026" length="0.04" x="-0.03"/>
    <xacro:solid xyz="-0.03 0 0" rpy="0 ${pi/2} 0" material="shell">
      <cylinder radius="0.026" length="0.04"/>
    </xacro:solid>
  </link>

  <xacro:hinge name="wrist_flexion" parent="wrist" child="carpus" xyz="0 0 0" axis="0 0 ${m}"
               lower="-1.1" upper="1.2" effort="4"/>
  <link name="carpus">
    <xacro:rod_inertia mass="0.05" radius="0.02" length="0.035" x="0"/>
    <xacro:ball xyz="-0.003 0 0" radius="0.023" material="hinge"/>
  </link>

  <xacro:hinge name="wrist_deviation" parent="carpus" child="palm" xyz="0 0 0" axis="0 -1 0"
               lower="-0.65" upper="0.45" effort="4"/>
  <link name="palm">
    <inertial>
      <origin xyz="0.052 0 0"/>
      <mass value="0.2"/>
      <inertia ixx="1.1e-4" iyy="2.2e-4" izz="1.3e-4" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <xacro:solid xyz="0.05 0 0" rpy="0 0 0" material="shell">
      <box size="0.068 0.024 0.056"/>
    </xacro:solid>
    <xacro:edge x="0.05" z="0.028" rpy="0 ${pi/2} 0" length="0.068"/>
    <xacro:edge x="0.05" z="-0.028" rpy="0 ${pi/2} 0" length="0.068"/>
    <xacro:edge x="0.016" z="0" rpy="0 0 0" length="0.056"/>
    <xacro:edge x="0.084" z="0" rpy="0 0 0" length="0.056"/>
    <xacro:ball xyz="0.016 0 0.028" radius="0.012" material="shell"/>
    <xacro:ball xyz="0.016 0 -0.028" radius="0.012" material="shell"/>
    <xacro:ball xyz="0.084 0 0.028" radius="0.012" material="shell"/>
    <xacro:ball xyz="0.084 0 -0.028" radius="0.012" material="shell"/>
  </link>

  <xacro:hinge name="thumb_opposition" parent="palm" child="thumb_base" xyz="0.028 ${m*0.01} 0.024"
               axis="${-m} 0 0" lower="-0.1" upper="2.4" effort="1.5"/>
  <link name="thumb_base">
    <xacro:rod_inertia mass="0.02" radius="0.014" length="0.024" x="0"/>
    <xacro:ball xyz="0 0 0" radius="0.017" material="shell"/>
  </link>
  <xacro:hinge name="thumb_cmc" parent="thumb_base" child="thumb_metacarpal" xyz="0 0 0"
               rpy="0 -1.35 0" axis="0 1 0" lower="-0.2" upper="1.1" effort="1.5"/>
  <xacro:phalanx name="thumb_metacarpal" length="0.046" radius="0.0125"/>
  <xacro:hinge name="thumb_mcp" parent="thumb_metacarpal" child="thumb_proximal" xyz="0.046 0 0"
               axis="0 1 0" lower="-0.2" upper="1.1" effort="1"/>
  <xacro:phalanx name="thumb_proximal" length="0.033" radius="0.0105"/>
  <xacro:hinge name="thumb_ip" parent="thumb_proximal" child="thumb_distal" xyz="0.033 0 0"
               axis="0 1 0" lower="-0.2" upper="1.3" effort="0.6"/>
  <xacro:fingertip finger="thumb" length="0.022" radius="0.0095"/>

  <xacro:finger name="index" x="0.097" z="0.03" splay="0.08" lean="-0.02" scale="0.94"/>
  <xacro:finger name="middle" x="0.1" z="0.01" splay="0" lean="0" scale="1"/>
  <xacro:finger name="ring" x="0.097" z="-0.01" splay="-0.07" lean="0.03" scale="0.94"/>
  <xacro:finger name="little" x="0.092" z="-0.03" splay="-0.17" lean="0.1" scale="0.8"/>

  <xacro:if value="${controllers != ''}">
    <xacro:include filename="gazebo.xacro"/>
  </xacro:if>
</robot>
