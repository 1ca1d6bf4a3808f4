"""The hand's description, as the page draws it."""

from pathlib import Path

from emg_ie_ros.conventions import Fields, Floats
from emg_ie_ros.errors import InputError
from emg_ie_ros.hand.description import Description
from emg_ie_ros.hand.urdf import load_description


def hand_figure(side: str, description: str) -> Fields:
    """For the hand node's parameters. One that cannot be drawn has a `fault` and no shapes."""
    path = Path(description).expanduser() if description else None
    try:
        if path and not path.is_file():
            raise InputError(f"{path} is not on the dashboard's machine")
        figure = _figure(load_description(side, path))
        if not figure["shapes"]:
            raise InputError(f"{path} has no box, cylinder or sphere, and meshes are not drawn")
    except (InputError, OSError) as error:
        figure = {"root": "", "joints": [], "shapes": [], "fault": str(error)}
    return figure | {"side": side}


def _figure(hand: Description) -> Fields:
    joints = [
        {
            "name": joint.name,
            "parent": joint.parent,
            "child": joint.child,
            "axis": joint.axis if joint.driven else None,
            "origin": _columns(joint.origin.matrix()),
        }
        for joint in hand.joints
    ]
    shapes = [
        {
            "link": link.name,
            "kind": shape.kind,
            "size": shape.size,
            "colour": shape.rgba[:3],
            "origin": _columns(shape.origin.matrix()),
        }
        for link in hand.links
        for shape in link.shapes
    ]
    return {"root": hand.root, "joints": joints, "shapes": shapes, "fault": ""}


def _columns(matrix: Floats) -> list[float]:
    return matrix.T.ravel().tolist()
