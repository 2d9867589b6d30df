"""Search for the reading that comes closest to the paper's ten scores, which is named ``fitted``.

Every candidate keeps the weights that the paper states, and knows no reward in advance.

A candidate's **penalty** says how badly it misses the paper. A score's miss is measured in
half-widths of the paper's interval, and squared: against 50 ± 10, a score of 60 costs 1 and one of
65 costs 2.25. On the lock the spread between seeds is charged too, in doublings: twice the paper's
spread costs 1, and so does half of it. No miss costs more than ``CAP``.

Each round runs the candidates that are left on some of the paper's rows, and keeps those with the
least penalty. The finalist with the most scores inside the paper's intervals wins, and the penalty
breaks a tie. The book judges the winner on other seeds.

The search is not blind. We chose its switches after trying many others against the same ten scores,
and chose the rule for the winner with that reading already in hand. So the winner's agreement with
the paper confirms nothing.

Run with `make search`, which takes about six minutes of CPU. The book reads its record, and so does
the released chapter on the open points, so the record keeps its form.
"""

import json
import math
import re
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from tqdm import tqdm

from reversedq._base.files import write_files
from reversedq.book.study import PAPER, implied_spread
from reversedq.paper import LEARNERS

RECORD = Path(__file__).parents[1] / "reversedq" / "book" / "data" / "search.json"

# A point's first choice is the printed one or, where nothing is printed, the default. Any other
# choice is a departure.
FAMILY = {
    "baseline_weights": ("eta-rest",),
    "value_timing": ("before", "after"),
    "q_start": ("next-step", "same-step"),
    "explore_start": ("next-step", "as-q"),
    "value_start": ("same-step", "previous-step"),
    "explore_action": ("taken", "greedy"),
    "ties": ("lowest", "random"),
    "stage_end": ("usual", "greedy", "crossed"),
    "stage_length": ("long", "short"),
    "stage_of": ("action", "state"),
    "rate_count": ("stage", "all"),
    "last_step": ("any", "progress"),
    "reward_on": ("leaving", "arriving"),
}
STAGE_POINTS = ("baseline_weights", "stage_end", "stage_length", "stage_of", "rate_count")
OTHER_PROBLEMS_POINT = {"lock": "reward_on", "chain": "last_step"}
CAP = 4.0  # on each term of the penalty, so that no one row rules

Candidate = tuple[tuple[str, str], ...]  # each point, with its choice
Row = tuple[str, str]  # an environment and a learner
Json = dict[str, Any]

ROWS = list(product(PAPER, LEARNERS))
UNSTAGED = list(product(PAPER, ("RandomizedQ-Update", "ReversedQ")))
STAGED_ON_LOCK = [row for row in ROWS if row[0] == "lock" and row not in UNSTAGED]


class Round(NamedTuple):
    rows: list[Row]
    first_seed: int
    seeds: dict[str, int]  # by environment
    departure: float  # the penalty for each departure, which favours the simpler reading
    keep: int


ROUNDS = (
    Round(UNSTAGED, 10_000, {"lock": 40, "chain": 6}, departure=0, keep=384),
    Round(UNSTAGED + STAGED_ON_LOCK, 10_000, {"lock": 40, "chain": 6}, departure=0, keep=80),
    Round(ROWS, 10_000, {"lock": 40, "chain": 6}, departure=0, keep=12),
    Round(ROWS, 20_000, {"lock": 200, "chain": 40}, departure=0.25, keep=12),
)


def candidates() -> list[Candidate]:
    """Every combination, less those that only say in other words that all starts are printed."""
    every = (dict(zip(FAMILY, values, strict=True)) for values in product(*FAMILY.values()))
    return [
        tuple(each.items())
        for each in every
        if (each["q_start"], each["explore_start"]) != ("next-step", "as-q")
    ]


def departures(reading: Candidate) -> int:
    return sum(value != FAMILY[point][0] for point, value in reading)


def essential(reading: Candidate, row: Row) -> Candidate:
    """The reading less what cannot affect this row, so that equal rows run once."""
    idle = (OTHER_PROBLEMS_POINT[row[0]], *(STAGE_POINTS if row in UNSTAGED else ()))
    return tuple((point, value) for point, value in reading if point not in idle)


@cache
def measure(reading: Candidate, row: Row, first_seed: int, seeds: int) -> tuple[float, float]:
    """A row's mean score, and its standard deviation between seeds."""
    env, learner = row
    options: Json = {"seeds": seeds, "seed": first_seed, "jobs": 1, "progress": False}
    scores = PAPER[env].run(learners=[learner], change=dict(reading), **options)[learner].scores
    return float(scores.mean()), float(scores.std(ddof=1))


def penalty(row: Row, mean: float, spread: float) -> float:
    """The squared miss in half-widths of the paper's interval, and that of the spread in doublings.

    Five seeds say little about a spread, so the chain's does not count.
    """
    env, learner = row
    theirs = PAPER[env].published[learner]
    misses = [(mean - theirs.mean) / (theirs.high - theirs.mean)]
    if env == "lock":
        misses.append(math.log2(spread / implied_spread(PAPER[env], learner)))
    return sum(min(miss**2, CAP) for miss in misses)


def judge(reading: Candidate, at: Round) -> Json:
    found = [
        measure(essential(reading, row), row, at.first_seed, at.seeds[row[0]]) for row in at.rows
    ]
    misfit = sum(penalty(row, *each) for row, each in zip(at.rows, found, strict=True))
    return {
        "reading": dict(reading),
        "departures": departures(reading),
        "penalty": round(misfit + at.departure * departures(reading), 2),
        "means": [round(mean, 1) for mean, _ in found],
        "spreads": [round(spread, 1) for _, spread in found],
    }


def ranked(finalists: list[Json]) -> list[Json]:
    """Those with the most rows inside the paper's intervals first, and then by penalty."""
    published = [PAPER[env].published[learner] for env, learner in ROWS]
    for each in finalists:
        pairs = zip(each["means"], published, strict=True)
        each["inside"] = sum(theirs.low <= mean <= theirs.high for mean, theirs in pairs)
    return sorted(finalists, key=lambda each: (-each["inside"], each["penalty"]))


def search() -> Json:
    left = candidates()
    rounds = []
    for at in ROUNDS:
        judged = {reading: judge(reading, at) for reading in tqdm(left, disable=None)}
        rounds.append({"readings": len(left), **at._asdict(), "rows": len(at.rows)})
        left = sorted(left, key=lambda reading: judged[reading]["penalty"])[: at.keep]
    finalists = ranked([judged[reading] for reading in left])
    return {"family": FAMILY, "cap": CAP, "rounds": rounds, "rows": ROWS, "finalists": finalists}


def store(record: Json) -> None:
    """Write a line to each round and finalist. The book reads the first two finalists whole.

    For the others, the ``changes`` to the winner's reading stand in place of their own.
    """
    winner, rival, *others = record["finalists"]
    brief = []
    for finalist in others:
        points = finalist["reading"].items()
        changes = {point: value for point, value in points if value != winner["reading"][point]}
        results = {key: value for key, value in finalist.items() if key != "reading"}
        brief.append({"changes": changes, **results})
    text = json.dumps(record | {"finalists": [winner, rival, *brief]})
    write_files({RECORD: re.sub(r', (?=\{"(reading|changes))', ",\n", text).encode() + b"\n"})
    for each in record["finalists"]:
        print(each["inside"], each["penalty"], *each["reading"].values())


if __name__ == "__main__":
    store(search())
