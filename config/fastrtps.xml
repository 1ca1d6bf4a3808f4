<?xml version="1.0" encoding="UTF-8"?>
<!-- The default profile under Fast DDS 2, which is Jazzy's. fastdds.xml is the same for later ones. -->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="emg_ie_ros" is_default_profile="true">
    <rtps>
      <!-- Be reached by UDP only. Before it first sends to a shared-memory port, Fast DDS checks the
           port, and that can stall the sender for 333 ms. A process that closes its port just after
           a sender was killed can crash. Who is discovered does not change. -->
      <defaultUnicastLocatorList>
        <locator><udpv4/></locator>
      </defaultUnicastLocatorList>
      <!-- A process that starts can miss the others until they next announce themselves. -->
      <builtin>
        <discovery_config>
          <leaseAnnouncement><sec>1</sec><nanosec>0</nanosec></leaseAnnouncement>
        </discovery_config>
      </builtin>
    </rtps>
  </participant>
  <!-- A lost message holds up all later ones until the next heartbeat. -->
  <data_writer profile_name="emg_ie_ros_writer" is_default_profile="true">
    <times>
      <heartbeatPeriod><sec>0</sec><nanosec>100000000</nanosec></heartbeatPeriod>
    </times>
  </data_writer>
  <!-- A busy server may find its client later than the client finds it, and would drop the reply after 100 ms. -->
  <data_writer profile_name="service">
    <qos>
      <reliability><kind>RELIABLE</kind><max_blocking_time><sec>2</sec></max_blocking_time></reliability>
    </qos>
    <times>
      <heartbeatPeriod><sec>0</sec><nanosec>100000000</nanosec></heartbeatPeriod>
    </times>
  </data_writer>
</profiles>
