"""Reading a hand's description from URDF or xacro."""

import math
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

import xacro

from emg_ie_ros.errors import InputError
from emg_ie_ros.hand.description import Description, Inertial, Joint, Link, Origin, Shape, Vector
from emg_ie_ros.resources import share

_SIZE_ATTRIBUTES = {"box": ("size",), "cylinder": ("radius", "length"), "sphere": ("radius",)}
_GREY = (0.7, 0.7, 0.7, 1.0)


def expand(path: Path | None = None, **arguments: str) -> str:
    """The URDF text of a xacro or URDF file, by default of the package's own hand."""
    path = path or share("urdf", "hand.urdf.xacro")
    try:
        return xacro.process_file(str(path), mappings=arguments).toxml()
    except (xacro.XacroException, ExpatError, OSError, UnicodeError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"cannot read {path}: {cause}; give a URDF or xacro file") from error


def load_description(side: str = "right", path: Path | None = None) -> Description:
    """The package's own hand, or the one at `path`. Meshes are left out."""
    robot = ElementTree.fromstring(expand(path, side=side))
    try:
        return _description(robot)
    except (KeyError, ValueError) as error:
        raise InputError(f"{path} is not a usable hand ({error}); try check_urdf on it") from error


def _description(robot: Element) -> Description:
    colours = {
        material.get("name"): _numbers(material.find("color"), "rgba", _GREY)
        for material in robot.findall("material")
    }
    links = tuple(_link(link, colours) for link in robot.findall("link"))
    joints = [_joint(joint) for joint in robot.findall("joint")]
    children = {joint.child for joint in joints}
    roots = [link.name for link in links if link.name not in children]
    if len(roots) != 1 or len(children) != len(joints):
        raise ValueError("its links do not form one tree")
    description = Description(roots[0], links, tuple(_below(roots[0], joints)))
    if not description.driven:
        raise ValueError("it has no revolute joint")
    return description


def _below(link: str, joints: list[Joint]) -> list[Joint]:
    own = (joint for joint in joints if joint.parent == link)
    return [found for joint in own for found in (joint, *_below(joint.child, joints))]


def _link(link: Element, colours: Mapping[str | None, Vector]) -> Link:
    shapes = []
    for visual in link.findall("visual"):
        material = visual.find("material")
        named = _GREY if material is None else colours.get(material.get("name"), _GREY)
        rgba = _numbers(visual.find("material/color"), "rgba", named)
        for shape in visual.findall("geometry/*"):
            if keys := _SIZE_ATTRIBUTES.get(shape.tag):
                size = tuple(float(word) for key in keys for word in shape.attrib[key].split())
                shapes.append(Shape(shape.tag, size, _origin(visual), rgba))
    inertial = link.find("inertial")
    return Link(
        link.attrib["name"], tuple(shapes), None if inertial is None else _inertial(inertial)
    )


def _inertial(inertial: Element) -> Inertial:
    moments = tuple(_number(inertial.find("inertia"), key) for key in ("ixx", "iyy", "izz"))
    return Inertial(_number(inertial.find("mass"), "value"), _origin(inertial).xyz, moments)


def _joint(joint: Element) -> Joint:
    name = joint.attrib["name"]
    ends = {end.tag: end.attrib["link"] for end in joint if end.tag in ("parent", "child")}
    driven = joint.attrib["type"] == "revolute" and joint.find("mimic") is None
    axis = _numbers(joint.find("axis"), "xyz", (1.0, 0.0, 0.0))
    lower, upper, effort, velocity = (
        _number(joint.find("limit"), key) for key in ("lower", "upper", "effort", "velocity")
    )
    if driven and not (-math.inf < lower < upper < math.inf and velocity > 0):
        raise ValueError(f"{name} needs a range and a positive velocity limit")
    return Joint(
        name, ends["parent"], ends["child"], _origin(joint), driven, axis,
        lower, upper, effort, velocity,
    )  # fmt: skip


def _origin(owner: Element) -> Origin:
    origin, zero = owner.find("origin"), (0.0, 0.0, 0.0)
    return Origin(_numbers(origin, "xyz", zero), _numbers(origin, "rpy", zero))


def _numbers(element: Element | None, key: str, default: Vector) -> Vector:
    if element is None or key not in element.attrib:
        return default
    return tuple(map(float, element.attrib[key].split()))


def _number(element: Element | None, key: str) -> float:
    (value,) = _numbers(element, key, (0.0,))
    return value
