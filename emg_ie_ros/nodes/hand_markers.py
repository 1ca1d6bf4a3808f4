"""What RViz shows beside the hand."""

from visualization_msgs.msg import Marker


def text_marker(frame: str, text: str) -> Marker:
    marker = Marker(ns="gesture", type=Marker.TEXT_VIEW_FACING, text=text, frame_locked=True)
    marker.header.frame_id = frame
    marker.pose.position.x, marker.pose.position.z = 0.05, 0.38
    marker.scale.z = 0.025
    marker.color.r = marker.color.g = marker.color.b = marker.color.a = 1.0
    return marker
