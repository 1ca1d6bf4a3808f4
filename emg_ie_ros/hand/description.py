"""A hand's URDF as plain data. `dataclasses.asdict` of a `Description` is ready for JSON."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

import numpy as np
import xacro

from emg_ie_ros.conventions import FINGERS, Floats
from emg_ie_ros.errors import InputError
from emg_ie_ros.resources import share

Vector = tuple[float, ...]

_SIZE_ATTRIBUTES = {"box": ("size",), "cylinder": ("radius", "length"), "sphere": ("radius",)}
_GREY = (0.7, 0.7, 0.7, 1.0)


@dataclass(frozen=True)
class Origin:
    """A frame in its parent: moved by `xyz`, and turned about the fixed x, y and z by `rpy`."""

    xyz: Vector
    rpy: Vector

    def matrix(self) -> Floats:
        roll, pitch, yaw = self.rpy
        frame = _turn((0, 0, 1), yaw) @ _turn((0, 1, 0), pitch) @ _turn((1, 0, 0), roll)
        frame[:3, 3] = self.xyz
        return frame


@dataclass(frozen=True)
class Shape:
    """A centred `box` (x, y, z), `cylinder` along z (radius, length) or `sphere` (radius)."""

    kind: str
    size: Vector
    origin: Origin
    rgba: Vector


@dataclass(frozen=True)
class Inertial:
    mass: float
    centre: Vector
    moments: Vector


@dataclass(frozen=True)
class Link:
    name: str
    shapes: tuple[Shape, ...]
    inertial: Inertial | None


@dataclass(frozen=True)
class Joint:
    """A hinge about `axis`. One that is not `driven` (fixed, mimic, sliding) counts as rigid."""

    name: str
    parent: str
    child: str
    origin: Origin
    driven: bool
    axis: Vector
    lower: float
    upper: float
    effort: float
    velocity: float


@dataclass(frozen=True)
class Description:
    """Links, and joints with parents before children. Positions follow the order of `names`."""

    root: str
    links: tuple[Link, ...]
    joints: tuple[Joint, ...]

    @cached_property
    def driven(self) -> tuple[Joint, ...]:
        return tuple(joint for joint in self.joints if joint.driven)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(joint.name for joint in self.driven)

    def group(self, prefix: str) -> list[int]:
        """The places in `names` of a finger's or the wrist's joints, from base to tip."""
        return [place for place, name in enumerate(self.names) if name.startswith(f"{prefix}_")]

    def finger_joints(self) -> Floats:
        """A (joints, fingers) matrix that spreads a value for each finger over its joints."""
        matrix = np.zeros((len(self.names), len(FINGERS)))
        for column, finger in enumerate(FINGERS):
            matrix[self.group(finger), column] = 1.0
        return matrix

    def frames(self, positions: Mapping[str, float]) -> dict[str, Floats]:
        """Each link's 4 x 4 transform in the root. Joints that are not named are at zero."""
        frames = {self.root: np.eye(4)}
        for joint in self.joints:
            turn = _turn(joint.axis, positions.get(joint.name, 0.0))
            frames[joint.child] = frames[joint.parent] @ joint.origin.matrix() @ turn
        return frames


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


def _turn(axis: Vector, angle: float) -> Floats:
    """Rodrigues' rotation about a unit axis, as a 4 x 4 transform."""
    x, y, z = axis
    cross = np.array([[0, -z, y, 0], [z, 0, -x, 0], [-y, x, 0, 0], [0, 0, 0, 0]])
    return np.eye(4) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross
