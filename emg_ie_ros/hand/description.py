"""A hand's links and joints as plain data."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emg_ie_ros.conventions import FINGERS, Floats

Vector = tuple[float, ...]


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


def _turn(axis: Vector, angle: float) -> Floats:
    """Rodrigues' rotation about a unit axis, as a 4 x 4 transform."""
    x, y, z = axis
    cross = np.array([[0, -z, y, 0], [z, 0, -x, 0], [-y, x, 0, 0], [0, 0, 0, 0]])
    return np.eye(4) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross
