/**/myo:
  ros__parameters:
    # bluetooth (the computer's adapter), dongle (the Myo's BLED112), or auto, which tries the
    # dongle and then Bluetooth.
    transport: auto
    # The armband's Bluetooth address. If empty, the first one heard, and from then on only that.
    address: ""
    # The dongle's serial port. If empty, the first free dongle.
    port: ""
    # The frame of the IMU messages.
    frame_id: myo
