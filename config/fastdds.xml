<?xml version="1.0" encoding="UTF-8"?>
<!-- Be reached by UDP only. Before it first sends to a shared-memory port, Fast DDS checks the port,
     and that can stall the sender for 333 ms. Who is discovered does not change. -->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="emg_ie_ros" is_default_profile="true">
    <rtps>
      <defaultUnicastLocatorList>
        <locator><udpv4/></locator>
      </defaultUnicastLocatorList>
    </rtps>
  </participant>
</profiles>
