"""What the emulated Bluetooth armbands share."""

from collections import deque


class Peripheral:
    """A GATT server, for `support.radio` or the Myo's dongle."""

    writing = "write"

    def __init__(self, address):
        self.address = address
        self.in_range, self.connected, self.mute = True, False, False
        self.commands = []  # A list for each connection.
        self.packets = 0
        self.extra = deque()
        self._subscribed = set()
        self._due = None

    @property
    def advertising(self):
        return self.in_range and not self.connected

    def connect(self):
        self.commands.append([])
        self.connected = True

    def disconnect(self):
        self.connected, self._due = False, None
        self._subscribed.clear()

    def subscribe(self, handle):
        self._subscribed.add(handle)
