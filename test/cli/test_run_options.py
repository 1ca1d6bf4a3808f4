import tomllib

import pytest

from emg_ie_ros.resources import share
from support.commands import refusal, run


@pytest.fixture
def graph(monkeypatch):
    """The nodes that `emg-ie run` asks for, with their parameters."""

    def asked_for(options):
        calls = []
        monkeypatch.setattr(
            "emg_ie_ros.nodes.graph.run_graph", lambda nodes, *_: calls.append(nodes)
        )
        run("run", *options.split())
        return calls[0]

    return asked_for


def test_by_default_it_is_a_myo_with_trainer_and_dashboard(graph):
    plain = {name: {} for name in ("hand", "trainer", "dashboard", "myo")}
    assert graph("") == plain | {"classifier": {"wait_for_trainer": True}}


def test_the_wearer_goes_to_the_trainer(graph):
    assert graph("--wearer anna")["trainer"] == {"wearer": "anna"}


def test_the_version_is_the_manifests():
    project = tomllib.loads(share("pyproject.toml").read_text())["project"]
    assert run("--version") == f"emg-ie {project['version']}\n"


def test_arguments_choose_the_sources_and_the_hand(graph):
    nodes = graph(
        "--headless --emg brainflow --emg-device cyton --emg-port /dev/a --eeg lsl "
        "--eeg-device cap --glove lucid --glove-port /dev/b --driver ability --port /dev/c"
    )
    assert nodes == {
        "hand": {"driver": "ability", "port": "/dev/c"},
        "classifier": {"wait_for_trainer": True},
        "trainer": {},
        "emg": {"driver": "brainflow", "signal": "emg", "board": "cyton", "port": "/dev/a"},
        "eeg": {"driver": "lsl", "signal": "eeg", "stream": "cap"},
        "glove": {"driver": "lucid", "port": "/dev/b"},
    }


def test_a_devices_options_get_the_types_of_its_parameters(graph):
    nodes = graph(
        "--emg brainflow --emg-device 007 --emg-channels 1,3 --emg-options a=1,b=2 "
        "--driver ability --hand-baud 460800 --hand-address 0x50"
    )
    assert nodes["hand"] == {"driver": "ability", "baud": 460800, "address": 80}
    assert [nodes["emg"][key] for key in ("board", "channels", "options")] == [
        "007",
        [1, 3],
        ["a=1", "b=2"],
    ]


def test_a_port_that_the_source_has_no_use_for_is_only_warned_of(graph, caplog):
    assert graph("--emg lsl --emg-port /dev/a")["emg"] == {"driver": "lsl", "signal": "emg"}
    assert "not for lsl, and is ignored" in caplog.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--emg brainflow --eeg brainflow", "cannot be opened twice"),
        ("--emg mio", "must be one of 'myo', "),
        ("--driver claw", "must be one of 'kinematic', "),
        ("--emg-scope network", "--emg-scope is for lsl, not for myo"),
        ("--driver ability --hand-baud fast", "must be a whole number"),
        ("--recording r.csv --emg myo", "takes the place of the devices"),
        ("--recording r.csv", "needs a model"),
        ("--params nowhere.yaml", "no parameter file"),
        ("--controller claw --driver ability", "needs --driver trajectory"),
        ("--wearer ../anna", "cannot name a wearer"),
        ("--wearer anna --recording r.csv --headless", "leave out --wearer"),
        ("--duration 0", "not a positive number"),
    ],
)
def test_options_that_cannot_work_are_refused(options, message):
    assert message in refusal("run", *options.split())
