"""The hand's description and an object to grasp, as a MuJoCo model."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from emg_ie_ros.conventions import FINGERS
from emg_ie_ros.hand.description import Description, Link, Origin, Vector

TIME_STEP = 0.004  # s
FINGER_STIFFNESS, WRIST_STIFFNESS = 2.0, 20.0  # N m/rad
SERVO_LAG = 0.02  # s
FRICTION = 1.0
OFFER_STIFFNESS = 500.0  # About N/m.
OBJECT_RGBA = (0.95, 0.6, 0.15, 1.0)

# Collision bits. The hand meets the object, but not itself or the floor.
_HAND = {"contype": 1, "conaffinity": 0}
_OBJECT = {"contype": 0, "conaffinity": 1}


@dataclass(frozen=True)
class Graspable:
    """`size` is as a `Shape`'s, and `place` is in a right hand's palm frame."""

    kind: str
    size: Vector
    mass: float
    place: Vector


OBJECTS = {
    "cylinder": Graspable("cylinder", (0.026, 0.13), 0.25, (0.085, 0.04, 0.005)),
    "ball": Graspable("sphere", (0.03,), 0.06, (0.09, 0.044, 0.008)),
    "box": Graspable("box", (0.045, 0.04, 0.11), 0.15, (0.085, 0.034, 0.005)),
}


def scene_xml(hand: Description, graspable: Graspable | None = None) -> str:
    """Joints and actuators are in the order of `hand.names`, and the object comes after them."""
    scene = Element("mujoco")
    # Upper-case XYZ turns about fixed axes, as URDF does.
    _add(scene, "compiler", angle="radian", eulerseq="XYZ")
    # With MuJoCo's default friction model, a held object creeps out of any grasp.
    _add(
        scene, "option", timestep=TIME_STEP, integrator="implicitfast", cone="elliptic",
        impratio=20, noslip_iterations=3,
    )  # fmt: skip
    _add(_add(scene, "default"), "geom", friction=(FRICTION, 0.01, 0.0001), condim=4)
    world, actuators = _add(scene, "worldbody"), _add(scene, "actuator")
    _add(world, "geom", name="floor", type="plane", size=(0.5, 0.5, 0.01), **_HAND)
    links = {link.name: link for link in hand.links}
    bodies = {hand.root: world}
    for joint in hand.joints:
        body = bodies[joint.child] = _add(
            bodies[joint.parent], "body", name=joint.child, gravcomp=1, **_placed(joint.origin)
        )
        _fill(body, links[joint.child])
        if joint.driven:
            stiffness = WRIST_STIFFNESS if joint.name.startswith("wrist") else FINGER_STIFFNESS
            _add(
                body, "joint", name=joint.name, axis=joint.axis, range=(joint.lower, joint.upper),
                damping=stiffness * SERVO_LAG, armature=stiffness * 1e-4,
            )  # fmt: skip
            _add(
                actuators, "position", joint=joint.name, kp=stiffness,
                forcerange=(-joint.effort, joint.effort),
            )  # fmt: skip
    if graspable:
        _add_object(scene, world, hand, graspable)
    return tostring(scene, encoding="unicode")


def offered_place(hand: Description, graspable: Graspable) -> Vector:
    """Where the object is offered, in the palm frame of this hand, left or right."""
    side = hand.driven[hand.names.index("index_mcp")].axis[2]
    x, y, z = graspable.place
    return (x, side * y, z)


def _fill(body: Element, link: Link) -> None:
    if inertial := link.inertial:
        _add(
            body, "inertial", pos=inertial.centre, mass=inertial.mass, diaginertia=inertial.moments
        )
    # A cylinder with a ball at each end is a capsule, whose contacts are cheaper and steadier.
    rounded = link.name.startswith((*FINGERS, "palm"))
    rounded &= any(shape.kind == "cylinder" for shape in link.shapes)
    for shape in link.shapes:
        kind = "capsule" if rounded and shape.kind == "cylinder" else shape.kind
        solid = {"contype": 0, "conaffinity": 0} if rounded and kind == "sphere" else _HAND
        size = _half_size(shape.kind, shape.size)
        _add(body, "geom", type=kind, size=size, rgba=shape.rgba, **_placed(shape.origin), **solid)


def _add_object(scene: Element, world: Element, hand: Description, graspable: Graspable) -> None:
    body = _add(world, "body", name="object")
    _add(body, "freejoint")
    size = _half_size(graspable.kind, graspable.size)
    _add(
        body, "geom", name="object", type=graspable.kind, size=size, mass=graspable.mass,
        rgba=OBJECT_RGBA, **_OBJECT,
    )  # fmt: skip
    # Soft, so that the object settles between the fingers while it is still being offered.
    _add(
        _add(scene, "equality"), "weld", body1="palm", body2="object", active="false",
        relpose=(*offered_place(hand, graspable), 1, 0, 0, 0),
        solref=(-OFFER_STIFFNESS / graspable.mass, -100), solimp=(0.5, 0.5, 0.001),
    )  # fmt: skip


def _half_size(kind: str, size: Vector) -> Vector:
    factors = {"box": (0.5, 0.5, 0.5), "cylinder": (1.0, 0.5), "sphere": (1.0,)}[kind]
    return tuple(np.multiply(size, factors))


def _placed(origin: Origin) -> dict[str, object]:
    return {"pos": origin.xyz, "euler": origin.rpy}


def _add(parent: Element, tag: str, /, **attributes: object) -> Element:
    words = {
        key: " ".join(map(str, value)) if isinstance(value, tuple) else str(value)
        for key, value in attributes.items()
    }
    return SubElement(parent, tag, words)
