from emg_ie_ros.model.training.editing import remove_gesture
from emg_ie_ros.msg import ModelFile
from emg_ie_ros.nodes.common import qos
from support import simulated
from support.processes import ros_arguments, wait_until


def test_a_killed_classifier_comes_back_with_the_trainers_model(
    probe, start, tmp_path, monkeypatch
):
    given = simulated.model()
    newer = remove_gesture(given, "fist")
    given.save(tmp_path / "given.npz")
    monkeypatch.setenv("ROS_HOME", str(tmp_path / "home"))
    command = "node", "classifier", *ros_arguments(model=tmp_path / "given.npz")
    first = start(*command)
    models = probe.connected_publisher(ModelFile, "model", qos.LATCHED)
    models.publish(ModelFile(name="newer", data=newer.to_bytes()))

    def kept():
        return list(tmp_path.glob("home/emg_ie_ros/classifier/*/*.npz"))

    wait_until(kept, "the model to be kept")
    probe.destroy_publisher(models)
    first.kill()
    second = start(*command)
    second.wait_for(f"ready with model {newer.id}")
    assert second.interrupt() == 0
    assert not kept()
