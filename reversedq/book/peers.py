"""A fair race: every learner gets the same small budget for tuning, on seeds of its own."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes

import reversedq as rq
from reversedq.beyond.peers.planner import plan

from .listing import plain

TUNING_SEED = 10_000  # scores are reported on seeds from 0

_ENSEMBLES: list[dict[str, Any]] = [
    {},
    {"ensemble": 1, "kappa": 0.01},
    {"ensemble": 2, "kappa": 0.25},
    {"n0": 0.01},
    {"ensemble": 2, "kappa": 0.25, "n0": 0.01},
    {"ensemble": 20, "kappa": 2},
]
# The baseline's weights make η matter, so it spends part of its budget there.
_BASELINES = [{}, {"eta": 0.01}, *(each | {"eta": 0.01} for each in _ENSEMBLES[1:4]), _ENSEMBLES[5]]
_BONUSES = (1, 0.3, 0.1, 0.03, 0.01, 0)
_RANDOMIZED = rq.ReversedQ(backward=False, update=False, init=False)

CANDIDATES: dict[str, list[Any]] = {
    "ReversedQ": [rq.ReversedQ(**each) for each in _ENSEMBLES],
    "RandomizedQ": [replace(_RANDOMIZED, **each) for each in _BASELINES],
    "RandQL": [rq.RandQL(**each) for each in _ENSEMBLES],
    "UCBQ": [rq.UCBQ(bonus=x, backward=order) for order in (False, True) for x in (1, 0.1, 0)],
    "UCBVI": [rq.UCBVI(bonus=x) for x in _BONUSES],
    "UCBVI-Pooled": [rq.UCBVI(bonus=x, pooled=True) for x in _BONUSES],
}
"""Six settings for each learner, its defaults first. PSRL has no setting to tune."""


def tuned(env: Any, episodes: int, seeds: int, names: Iterable[str] = CANDIDATES) -> dict[str, Any]:
    """Each named learner at its best setting for this problem, judged on the tuning seeds."""
    tried = {f"{name} {i}": each for name in names for i, each in enumerate(CANDIDATES[name])}
    results = rq.run(env, tried, episodes=episodes, seeds=seeds, seed=TUNING_SEED)
    best: dict[str, Any] = {}
    for label in sorted(tried, key=lambda label: -results[label].score.mean):
        best.setdefault(label.split()[0], tried[label])
    return {name: best[name] for name in CANDIDATES if name in best}


def planning_source() -> str:
    return inspect.getsource(plain(plan)).removeprefix("@compiled\n")


def tuning_bars(
    ax: Axes, usual: Mapping[str, rq.Estimate], best: Mapping[str, rq.Estimate]
) -> None:
    """Each learner's score at its defaults and, if it was tuned, after that, with intervals."""
    rows = list(usual)
    for label, found, shift, ink in (
        ("Defaults", usual, -0.2, "#BBBBBB"),
        ("Tuned", best, 0.2, "#E8853B"),
    ):
        places = [rows.index(name) + shift * (name in best) for name in found]
        means, halves = zip(*((each.mean, each.ci95 or 0) for each in found.values()), strict=True)
        whiskers = {"linewidth": 1, "capsize": 2}
        ax.barh(places, means, 0.38, xerr=halves, error_kw=whiskers, color=ink, label=label)
    ax.set_yticks(range(len(rows)), rows)
    ax.set(ylim=(len(rows) - 0.45, -0.55), axisbelow=True)
    ax.grid(axis="x", alpha=0.25)
