from dataclasses import replace

import numpy as np

from emg_ie_ros.recordings import chunks
from emg_ie_ros.recordings.playback import BlockEvent, CueEvent, programme
from emg_ie_ros.recordings.recording import Recording
from support.recordings import assert_same, session

SESSION = session()


def test_chunks_keep_every_sample_of_every_stream(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_VALUES", 8 * 37)
    pieces = list(chunks.read_ahead(chunks.split(SESSION)))
    assert len(pieces) == 11
    assert_same(chunks.join(pieces), SESSION)


def test_events_are_due_in_order_and_never_before_their_samples_exist():
    events = list(programme([[SESSION]], 0.01))
    assert [event.due_ns for event in events] == sorted(event.due_ns for event in events)
    assert [e.name for e in events if isinstance(e, CueEvent)] == ["rest", "=1+1", "", "кулак", ""]
    blocks = [e for e in events if isinstance(e, BlockEvent) and e.is_lead]
    assert [e.due_ns for e in blocks] == SESSION.lead.stamps_ns[1::2].tolist()


def test_uneven_times_are_kept_to_the_nanosecond():
    lead = SESSION.lead[:6]
    stamps_ns = lead.stamps_ns + np.array([0, 0, 0, 700, 700, 700])
    recording = Recording("uneven", {"emg": replace(lead, stamps_ns=stamps_ns)})
    starts = [event.start_ns for event in programme([[recording]], 0.01)]
    assert starts == stamps_ns[[0, 2, 3, 5]].tolist()


def test_time_that_starts_again_is_played_at_its_pace():
    take = Recording("take", {"emg": SESSION.lead})
    events = list(programme([[take, take]], 0.01))
    assert events[200].start_ns == 403 * 5_000_000
