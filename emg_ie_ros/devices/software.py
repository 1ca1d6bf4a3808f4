"""Which ROS and which optional libraries are installed. None of them is imported."""

import os
import platform
import shutil
from importlib.util import find_spec
from pathlib import Path

from emg_ie_ros.devices.survey import Finding
from emg_ie_ros.discovery_range import ZENOH_EXPOSURE, discovery_is_local, uses_zenoh
from emg_ie_ros.extras import how_to_install
from emg_ie_ros.versions import rclpy_version, ros_release, version_of

# The module, its package on PyPI, and what needs it.
OPTIONAL = (
    ("bleak", "bleak", "the gForce, and the Myo over Bluetooth"),
    ("mindrove", "mindrove", "the MindRove armband"),
    ("brainflow", "brainflow", "BrainFlow boards"),
    ("pylsl", "pylsl", "Lab Streaming Layer"),
    ("mujoco", "mujoco", "the hand's physics"),
    ("matplotlib", "matplotlib", "reports"),
    ("pywt", "PyWavelets", "wavelet features"),
    ("edfio", "edfio", "EDF and BDF files"),
    ("pyxdf", "pyxdf", "XDF files"),
    ("c3d", "c3d", "C3D files"),
    ("h5py", "h5py", "MATLAB 7.3 files"),
    ("wfdb", "wfdb", "WFDB records"),
    ("distributed", "distributed", "evaluation on a Dask cluster"),
)


def ros() -> list[Finding]:
    findings = [Finding(True, f"Python {platform.python_version()} on {platform.machine()}")]
    rclpy = find_spec("rclpy")
    if rclpy is None or rclpy.origin is None:
        return [
            *findings,
            Finding(False, "ROS is absent; source its setup.bash, or `make install`"),
        ]
    origin = "from PyPI" if version_of("ros-rclpy") else f"in {Path(rclpy.origin).parents[1]}"
    findings.append(
        Finding(True, f"ROS 2 {ros_release()} (rclpy {rclpy_version() or '?'}), {origin}")
    )
    if shutil.which("ros2"):
        findings.append(Finding(True, "the ros2 command is installed"))
    else:
        findings.append(Finding(False, "the ros2 command is absent; `emg-ie run` works without it"))
    domain = os.environ.get("ROS_DOMAIN_ID", "0")
    if uses_zenoh():
        return [*findings, Finding(False, ZENOH_EXPOSURE)]
    if discovery_is_local():
        return [*findings, Finding(True, f"domain {domain}, with discovery on this machine only")]
    exposure = (
        f"domain {domain} reaches other machines, which could move the hand; to stay on this one,"
        " set ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST and no ROS_STATIC_PEERS"
    )
    return [*findings, Finding(False, exposure)]


def libraries() -> list[Finding]:
    return [
        Finding(True, f"{package} {version_of(package)}".strip() + f", for {purpose}")
        if find_spec(module)
        else Finding(False, f"{package} is absent; for {purpose} {how_to_install(package)}")
        for module, package, purpose in OPTIONAL
    ]
