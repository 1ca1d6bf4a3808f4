/**/glove:
  ros__parameters:
    # analog (6 bend and 18 force sensors), lucid (LucidGloves on an ESP32), lucid_avr (on an
    # Arduino Nano), cyberglove18 or cyberglove22.
    driver: analog
    # The glove's serial port. It must be given.
    port: ""
    # A file from `emg-ie glove calibrate`. If empty, the driver's default curves.
    calibration: ""
    # The port's speed. 0 means 460800 for analog, and 115200 for the others.
    baud: 0
    # Samples per second: what an analog glove sends, or how often another is sampled. 0 means 200
    # for analog, and 50 for the others.
    rate: 0.0
    # Contact starts when any sensor feels this many newtons, and ends when all are below half of it.
    contact_force: 0.5
