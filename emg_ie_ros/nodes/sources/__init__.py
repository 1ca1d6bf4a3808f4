"""The nodes that publish signals: devices, the simulated wearer and replay."""
