import contextlib
import grp
import os
from pathlib import Path

import pytest

from emg_ie_ros.devices.link import DeviceError
from emg_ie_ros.devices.serial_port import (
    PortAbsentError,
    PortBusyError,
    PortForbiddenError,
    open_port,
    read_available,
)
from support.processes import wait_until
from support.serial_device import SerialDevice

NOBODY = 65534


class Echo(SerialDevice):
    def received(self, data):
        self.send(data)


@pytest.fixture
def echo(tmp_path):
    with Echo(tmp_path / "port") as device:
        yield device


@contextlib.contextmanager
def without_privileges():
    user = os.geteuid()
    try:
        os.seteuid(user or NOBODY)
    except OSError:
        pytest.skip("root may open any port, and there is no other user to become")
    try:
        yield
    finally:
        os.seteuid(user)


def test_every_byte_value_passes_unchanged_also_after_replugging(echo):
    for echo.split in (False, True):
        with open_port(echo.port, 115200) as connection:
            connection.write(bytes(range(256)))
            heard = bytearray()
            wait_until(lambda got=heard: got.extend(read_available(connection)) or len(got) == 256)
            assert heard == bytes(range(256))
            echo.unplug()
            with pytest.raises(OSError, match=r"disconnected|Input/output"):
                read_available(connection)
        with pytest.raises(PortAbsentError, match="absent; plug the device in"):
            open_port(echo.port, 115200)
        echo.plug()


def test_a_port_held_by_a_program_that_takes_no_lock_is_busy(echo):
    descriptor = os.open(echo.port, os.O_RDWR | os.O_NOCTTY)
    with pytest.raises(PortBusyError, match=rf"busy; stop .* \(process {os.getpid()}\)"):
        open_port(echo.port, 115200)
    os.close(descriptor)


def test_a_port_locked_by_a_process_that_cannot_be_seen_is_busy(echo, monkeypatch):
    monkeypatch.setattr("emg_ie_ros.devices.serial_port._holder", lambda port: "")
    with open_port(echo.port, 115200), pytest.raises(PortBusyError, match="another program"):
        open_port(echo.port, 115200)


def test_no_permission_names_the_group_to_join(echo):
    terminal = Path(echo.port).resolve()
    terminal.chmod(0o060)
    number = terminal.stat().st_gid
    if number in (0, os.getegid(), *os.getgroups()) and os.geteuid() == 0:
        terminal.chmod(0)
        number = 0
    mend = f"usermod -aG {grp.getgrgid(number).gr_name}" if number else "udev rule"
    with without_privileges(), pytest.raises(PortForbiddenError, match=mend):
        open_port(str(terminal), 115200)


def test_a_file_is_not_a_port_and_is_left_alone(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(DeviceError, match="not a serial port"):
        open_port(str(tmp_path / "notes"), 115200)
    assert (tmp_path / "notes").read_text() == "mine"
