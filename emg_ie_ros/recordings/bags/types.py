"""Message definitions: the package's own, and those that a bag carries."""

from functools import cache

from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from emg_ie_ros.resources import share

SIGNAL = "emg_ie_ros/msg/Signal"
CUE = "emg_ie_ros/msg/Cue"
GESTURE = "emg_ie_ros/msg/Gesture"
IMU = "sensor_msgs/msg/Imu"
JOINT_STATE = "sensor_msgs/msg/JointState"
STRING = "std_msgs/msg/String"

_IDL_SEPARATOR = "=" * 80 + "\nIDL: "


@cache
def own_types() -> Typestore:
    """ROS 2 Jazzy's messages, and this package's."""
    store = get_typestore(Stores.ROS2_JAZZY)
    for name in (SIGNAL, CUE, GESTURE):
        text = share("msg", f"{name.rpartition('/')[2]}.msg").read_text(encoding="utf-8")
        store.register(get_types_from_msg(text, name))
    return store


@cache
def types_for(name: str, definition: str) -> Typestore:
    """A store with the type `name` as a bag defines it. Bags from before Iron define none."""
    if not definition:
        return own_types()
    store = get_typestore(Stores.EMPTY)
    if definition.startswith(_IDL_SEPARATOR):
        for section in definition.split(_IDL_SEPARATOR)[1:]:
            store.register(get_types_from_idl(section.partition("\n")[2]))
    else:
        store.register(get_types_from_msg(definition, name))
    return store
