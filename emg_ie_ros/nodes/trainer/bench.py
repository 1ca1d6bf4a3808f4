"""What a goal has to work with."""

from dataclasses import dataclass

from emg_ie_ros.nodes.common.pose_topic import HeardPoses
from emg_ie_ros.nodes.trainer.guide import Guide
from emg_ie_ros.nodes.trainer.signals import Signals
from emg_ie_ros.retraining.follow_up import FollowUp
from emg_ie_ros.retraining.job import Job
from emg_ie_ros.retraining.keeper import Keeper
from emg_ie_ros.retraining.store import Store


@dataclass(frozen=True)
class Bench:
    job: Job
    keeper: Keeper
    store: Store
    signals: Signals
    guide: Guide
    poses: HeardPoses
    follow_up: FollowUp
