import base64
import csv
import json
from collections import Counter
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from emg_ie_ros.recordings.spreadsheet import from_cell
from support.commands import refusal, run
from support.cued import AWKWARD, cued, saved, saved_model

TWO = ("fist", "open")


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.texts, self.addresses = Counter(), set(), []
        self.feed(file.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags[tag] += 1
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.add(data)

    def plots(self):
        for address in self.addresses:
            svg = base64.b64decode(
                address.removeprefix("data:image/svg+xml;base64,"), validate=True
            )
            yield set(ElementTree.fromstring(svg).itertext())


def evaluated(folder, *arguments):
    run("evaluate", *arguments, "--json", folder / "figures.json")
    return json.loads((folder / "figures.json").read_text(encoding="utf-8"))


def test_cross_validation_keeps_names_as_text_in_every_output(tmp_path):
    recording = saved(tmp_path, "cued.csv", cued())
    html, figures, table = (tmp_path / f"out.{suffix}" for suffix in ("html", "json", "csv"))
    printed = run("evaluate", recording, "--output", html, "--json", figures, "--csv", table)
    assert all(name in printed for name in (*AWKWARD[:4], "кулак 拳\\x1b[2J"))

    found = json.loads(figures.read_text(encoding="utf-8"))
    assert len(found["folds"]) == 3
    assert found["model"]["scored"] == found["baseline"]["scored"] > 900
    assert found["model"]["accuracy"] > 0.9
    assert found["model"]["untaught_movement"] is None
    assert len(found["strata"]) == 15

    header, *rows = csv.reader(table.read_text(encoding="utf-8-sig").splitlines())
    assert "'=1+1" in header
    assert {from_cell(row[0]) for row in rows} == {"rest", *AWKWARD}
    assert sum(int(cell) for row in rows for cell in row[1:]) == found["model"]["scored"]

    page = Page(html)
    assert not page.tags.keys() & {"b", "script", "link"}
    assert page.texts >= {*AWKWARD, "E", "D1", "beta", "Radius"}
    timeline, tree, criteria = page.plots()
    assert timeline & tree >= set(AWKWARD[:4])
    assert criteria >= {"radius, in bits", "tolerance, as a half-width"}


def test_a_bag_is_scored_by_the_decisions_of_predict(tmp_path):
    recording = cued(take=1, repetitions=2, gestures=(*AWKWARD, "new"))
    model, file = saved_model(tmp_path), saved(tmp_path, "later.csv", recording)
    run("convert", file, "--output", tmp_path / "bag")
    run("predict", model, file, "--output", tmp_path / "decisions.csv")
    expected = Counter()
    for row in csv.DictReader((tmp_path / "decisions.csv").read_text("utf-8").splitlines()):
        last = round(float(row["time"]) * 200)
        if last % 400 >= 49:
            expected[str(recording.labels[last]), from_cell(row["gesture"])] += 1

    found = evaluated(tmp_path, tmp_path / "bag", "--model", model, "--settle", 0)
    table = found["model"]["truth_tables"]["gesture"]
    counts = {
        (table["labels"][row], table["answers"][column]): count
        for (row, column), count in np.ndenumerate(table["counts"])
    }
    assert +Counter(counts) == expected
    assert "cross-validated" in found["notes"][-1]
    assert "new" not in found["baseline"]["truth_tables"]["best"]["answers"]
    assert found["baseline"]["untaught_movement"] > 0


def test_the_baseline_beside_a_model_says_what_it_learned_from(tmp_path):
    model, once = saved_model(tmp_path), saved(tmp_path, "once.csv", cued(take=1, repetitions=1))
    alone = evaluated(tmp_path, once, "--model", model)
    assert alone["baseline"] is None
    assert "has one repetition" in alone["notes"][-1]
    training = saved(tmp_path, "cued.csv", cued())
    beside = evaluated(tmp_path, once, "--model", model, "--train", training)
    assert beside["model"] == alone["model"]
    assert evaluated(tmp_path, once, "--train", training) | {"notes": 0} == beside | {"notes": 0}


def test_sessions_and_persons_are_held_out_whole(tmp_path):
    for person, take in np.ndindex(2, 2):
        saved(tmp_path / "all" / f"p{person}" / f"day{take}", "a.csv", cued(take, 2, TWO, person))
    days = sorted(tmp_path.glob("all/*/*"))
    options = "--method", "lda", "--split"
    sessions = evaluated(tmp_path, tmp_path / "all" / "p0", *options, "session")
    assert list(sessions["folds"]) == list(map(str, days[:2]))
    persons = evaluated(tmp_path, *days, *options, "person", "--group", r"/(p\d)/day")
    assert list(persons["folds"]) == ["p0", "p1"]
    assert evaluated(tmp_path, tmp_path / "all", *options, "person")["model"] == persons["model"]


def test_labels_that_say_nothing_about_the_signal_score_chance(tmp_path):
    """Overlapping windows on both sides of a split would let nearest neighbours score highly."""
    same = cued(repetitions=12, gestures=("fist",))
    numbers = np.arange(len(same.labels)) // 800
    labels = np.where(same.labels == "rest", "", np.array(list("abc"))[numbers % 3])
    file = saved(tmp_path, "a.csv", replace(same, labels=labels))
    assert evaluated(tmp_path, file, "--method", "knn")["model"]["accuracy"] < 0.6


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.csv a.csv", "given twice"),
        ("a.csv --train .", "by itself and inside"),
        ("a.csv --json a.csv", "part of this command's input"),
        ("a.csv --json x --output x", "two outputs"),
        ("a.csv --output absent/report.html", "no folder"),
        ("a.csv --split person", "only one person"),
        ("a.csv --split person --group (", "no regular expression"),
        ("a.csv --model m.npz --method lda", "keeps its own settings"),
        ("a.csv --folds 1", "2 or more"),
        ("a.csv --settle nan", "0 or more"),
        ("a.csv --jobs 0", "1 or more"),
        ("a.csv --window 3", "--window"),
        ("a.csv --label-column none", "no labels"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = saved(tmp_path, "a.csv", cued(0, 2, TWO))
    content = file.read_bytes()
    assert cause in refusal("evaluate", *arguments.split())
    assert list(tmp_path.iterdir()) == [file]
    assert file.read_bytes() == content
