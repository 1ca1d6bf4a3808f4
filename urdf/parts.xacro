<?xml version="1.0"?>
<!-- The parts that hand.urdf.xacro is built from. Lengths are in metres. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:property name="density" value="1100"/>

  <xacro:macro name="hinge" params="name parent child xyz axis lower upper effort rpy:='0 0 0'">
    <joint name="${name}" type="revolute">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <axis xyz="${axis}"/>
      <limit lower="${lower}" upper="${upper}" effort="${effort}" velocity="3.5"/>
      <dynamics damping="0.02"/>
    </joint>
  </xacro:macro>

  <!-- A uniform cylinder along x, centred at `x`. -->
  <xacro:macro name="rod_inertia" params="mass radius length x">
    <xacro:property name="across" value="${mass * (3 * radius**2 + length**2) / 12}"/>
    <inertial>
      <origin xyz="${x} 0 0"/>
      <mass value="${mass}"/>
      <inertia ixx="${mass * radius**2 / 2}" iyy="${across}" izz="${across}"
               ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <xacro:macro name="solid" params="xyz rpy material *shape">
    <visual>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
      <material name="${material}"/>
    </visual>
    <collision>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
    </collision>
  </xacro:macro>

  <xacro:macro name="ball" params="xyz radius material">
    <xacro:solid xyz="${xyz}" rpy="0 0 0" material="${material}">
      <sphere radius="${radius}"/>
    </xacro:solid>
  </xacro:macro>

  <!-- A rounded edge of the palm. -->
  <xacro:macro name="edge" params="x z rpy length">
    <xacro:solid xyz="${x} 0 ${z}" rpy="${rpy}" material="shell">
      <cylinder radius="0.012" length="${length}"/>
    </xacro:solid>
  </xacro:macro>

  <xacro:macro name="phalanx" params="name length radius padded:=false">
    <link name="${name}">
      <xacro:rod_inertia mass="${density * pi * radius**2 * length}" radius="${radius}"
                         length="${length}" x="${length / 2}"/>
      <xacro:ball xyz="0 0 0" radius="${radius + 0.0006}" material="hinge"/>
      <xacro:solid xyz="${length / 2} 0 0" rpy="0 ${pi/2} 0" material="shell">
        <cylinder radius="${radius}" length="${length}"/>
      </xacro:solid>
      <xacro:ball xyz="${length} 0 0" radius="${radius + 0.0003}"
                  material="${'pad' if padded else 'hinge'}"/>
    </link>
  </xacro:macro>

  <!-- The last phalanx, and a frame at the centre of its pad. -->
  <xacro:macro name="fingertip" params="finger length radius">
    <xacro:phalanx name="${finger}_distal" length="${length}" radius="${radius}" padded="true"/>
    <link name="${finger}_tip"/>
    <joint name="${finger}_pad" type="fixed">
      <parent link="${finger}_distal"/>
      <child link="${finger}_tip"/>
      <origin xyz="${length} 0 0"/>
    </joint>
  </xacro:macro>

  <!-- `splay` fans the straight finger towards the thumb, and `lean` the bent one. -->
  <xacro:macro name="finger" params="name x z splay lean scale">
    <xacro:hinge name="${name}_mcp" parent="palm" child="${name}_proximal" xyz="${x} 0 ${z}"
                 rpy="${m * lean} ${-splay} 0" axis="0 0 ${m}" lower="-0.35" upper="1.6" effort="1"/>
    <xacro:phalanx name="${name}_proximal" length="${0.045 * scale}" radius="0.009"/>
    <xacro:hinge name="${name}_pip" parent="${name}_proximal" child="${name}_intermediate"
                 xyz="${0.045 * scale} 0 0" axis="0 0 ${m}" lower="-0.1" upper="1.8" effort="0.6"/>
    <xacro:phalanx name="${name}_intermediate" length="${0.027 * scale}" radius="0.0085"/>
    <xacro:hinge name="${name}_dip" parent="${name}_intermediate" child="${name}_distal"
                 xyz="${0.027 * scale} 0 0" axis="0 0 ${m}" lower="-0.1" upper="1.3" effort="0.4"/>
    <xacro:fingertip finger="${name}" length="${0.018 * scale}" radius="0.008"/>
  </xacro:macro>
</robot>
