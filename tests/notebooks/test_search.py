"""The search's criterion, its record, and the reading that it chose."""

import json

import pytest

import reversedq as rq
from reversedq import cli
from reversedq.book.study import PAPER, implied_spread
from reversedq.learners.readings import READINGS, SWITCHES, problem_points
from tools import search_readings as search

RECORD = json.loads(search.RECORD.read_text(encoding="utf-8"))
WINNER = RECORD["finalists"][0]
CANDIDATE = tuple(WINNER["reading"].items())


@pytest.mark.parametrize("name", ["fitted", "stated"])
def test_the_winner_is_the_fitted_reading_under_both_its_names(name):
    points = WINNER["reading"]
    assert rq.Reading(**{key: points[key] for key in points if key in SWITCHES}) == READINGS[name]
    others = {key: value for key, value in CANDIDATE if key not in SWITCHES}
    assert others == {"reward_on": rq.Chain().reward_on, **problem_points(name)}


def test_the_record_is_of_this_search():
    assert RECORD["family"] == {point: list(values) for point, values in search.FAMILY.items()}
    assert RECORD["rounds"][0]["readings"] == len(search.candidates())
    for stored, at in zip(RECORD["rounds"], search.ROUNDS, strict=True):
        assert stored == {"readings": stored["readings"], **at._asdict(), "rows": len(at.rows)}
    assert search.ranked([dict(each) for each in RECORD["finalists"][::-1]]) == RECORD["finalists"]


def test_a_recorded_row_is_what_the_learner_still_scores():
    row, at = search.ROWS[0], search.ROUNDS[-1]
    found = search.measure(search.essential(CANDIDATE, row), row, at.first_seed, at.seeds["lock"])
    assert found == pytest.approx((WINNER["means"][0], WINNER["spreads"][0]), abs=0.05)


@pytest.mark.parametrize("row", search.UNSTAGED[:3], ids=str)
def test_what_the_search_leaves_out_of_a_row_cannot_affect_it(row):
    others = search.OTHER_PROBLEMS_POINT[row[0]]
    whole = tuple(pair for pair in CANDIDATE if pair[0] != others)
    assert search.measure(whole, row, 0, 2) == search.measure(
        search.essential(whole, row), row, 0, 2
    )


def test_the_penalty_counts_means_and_the_locks_spreads():
    row = ("lock", "RandomizedQ")
    theirs, spread = PAPER["lock"].published[row[1]], implied_spread(PAPER["lock"], row[1])
    assert search.penalty(row, theirs.mean, spread) == 0
    assert search.penalty(row, theirs.high, spread / 2) == pytest.approx(2)
    assert search.penalty(row, 1000, spread) == search.CAP


def test_a_small_search_runs_to_its_record(monkeypatch, tmp_path):
    family = {point: (value,) for point, value in CANDIDATE} | {"stage_length": ("long", "short")}
    seeds = {"lock": 10, "chain": 2}
    monkeypatch.setattr(search, "FAMILY", family)
    monkeypatch.setattr(search, "ROUNDS", [search.Round(search.ROWS, 0, seeds, 0.25, keep=2)])
    monkeypatch.setattr(search, "RECORD", tmp_path / "search.json")
    search.store(search.search())
    best, worst = json.loads(search.RECORD.read_text())["finalists"]
    assert best["reading"] == WINNER["reading"]
    assert (best["departures"], worst["departures"]) == (1, 0)


def test_the_record_keeps_every_finalists_reading(monkeypatch, tmp_path):
    whole = [dict(each) for each in RECORD["finalists"]]
    for each in whole[2:]:
        each["reading"] = WINNER["reading"] | each.pop("changes")
        assert search.departures(each["reading"].items()) == each["departures"]
    assert len({tuple(each["reading"].values()) for each in whole}) == search.ROUNDS[-1].keep
    monkeypatch.setattr(search, "RECORD", tmp_path / "search.json")
    search.store(RECORD | {"finalists": whole})
    assert json.loads(search.RECORD.read_text()) == RECORD


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], "any"),
        (["--reading", "Searched"], "progress"),
        (["--reading", "stated"], "progress"),
        (["--reading", "fitted"], "progress"),
        (["--reading", "literal"], "any"),
        (["--reading", "searched", "--last-step", "any"], "any"),
    ],
)
def test_a_reading_brings_its_lock(capsys, flags, expected):
    cli.main(["run", "--env", "bdcl", "--agent", "random", "--seeds", "1", "--json", *flags])
    assert json.loads(capsys.readouterr().out)["settings"]["last_step"] == expected
