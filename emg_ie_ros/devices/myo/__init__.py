"""The Myo armband, over Bluetooth or its USB dongle."""
