from emg_ie_ros.evaluation.transcript import Transcript
from support.cued import awkward_model, cued
from support.recordings import blocks


def test_decisions_that_were_lost_on_the_way_are_reported():
    model, signal = awkward_model(), cued(take=1).lead[:400]
    transcript = Transcript(model)
    for block in blocks(signal, 7):
        transcript.add_block(signal.info, block)
    *earlier, last = model.decoder().push(signal.samples)
    for decision in earlier[3:]:
        transcript.add_decision(decision.stamp_ns, decision.best, decision.gesture)
    assert not transcript.caught_up
    transcript.add_decision(last.stamp_ns, last.best, last.gesture)
    assert transcript.caught_up
    assert "gives 3 that the graph lacks" in transcript.evaluation(settle=0).notes[1]
