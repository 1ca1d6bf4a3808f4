"""Putting a goal's model to use, with the warnings that its wearer should get."""

import shlex
from dataclasses import asdict, replace

from emg_ie_ros.hand.opening import held_back_warning
from emg_ie_ros.nodes.trainer.bench import Bench
from emg_ie_ros.retraining.tasks import Candidate


class Offers(Bench):
    def _review(self, candidate: Candidate, recording: str) -> None:
        self.job.review = {"recording": recording, "findings": [*map(asdict, candidate.findings)]}
        self.job.outcome.warnings += [
            f"repetition {each.worst} of {each.gesture!r} was like {each.like!r}; record it again "
            f"with `{shlex.join(['emg-ie', 'calibrate', each.gesture, '--again', recording])}`"
            for each in candidate.findings
            if each.like
        ]

    def _offer(self, candidate: Candidate, force: bool) -> str:
        self.job.check()
        model, running = candidate.model, self.keeper.running and self.keeper.running.model
        if warning := held_back_warning(model.classes, model.switched_off, self.poses.table()):
            self.job.outcome.warnings.append(warning)
            # The hand may be gripping something, and its wearer expects no change.
            if self.job.unasked and running and model.switched_off != running.switched_off:
                summary = f"{candidate.summary} It could not open the hand."
                candidate = replace(candidate, summary=summary, worse=True)
        return self.keeper.offer(self.store, candidate, self.job.name, force, self.job.outcome)

    def _with_warnings(self, news: str) -> str:
        """A service's answer has no field for them."""
        model = self.keeper.needed()
        if not (off := model.switched_off):
            return news
        held = held_back_warning(model.classes, off, self.poses.table())
        offer = f"Switched off until `emg-ie calibrate --confirm`: {', '.join(off)}"
        return f"{news} {'; '.join(filter(None, (offer, held)))}."
