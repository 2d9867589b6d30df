"""Holding what a Gymnasium environment does in play against what its table says."""

import math
from collections import Counter, defaultdict
from functools import cache
from typing import Any

import numpy as np
from scipy.special import gammaln, logsumexp

from ..._base.arrays import Floats
from ...problems.notes import listing
from ...problems.values import reached
from .play import LONGEST, MIXED, STEPS, Player, Step
from .view import END, Disagreement, View
from .wrappers import suspects

PROOF = math.log(1e8)  # evidence that an honest environment shows at most once in 10⁸ times

Pair = tuple[int, int, int]  # layer, state, action


def check(
    view: View, first: Floats, H: int | None, limit: int | None, notes: list[str], cut: str = ""
) -> int | None:
    """Check the table by play, and return the time limit, which play may find to be tighter.

    An ending that the table lacks, the ``cut``, is a limit if none comes sooner or later.
    """
    mdp = view.mdp(min(H or LONGEST, limit or LONGEST, LONGEST), first)
    player, trusted = Player(view, mdp), not suspects(view.env)
    tally = Tally(player, limit)
    due: Any = False  # the actions that must be tried
    if not trusted and (H or limit):
        due = reached(mdp, mdp.allowed)[..., None] & mdp.allowed
        due = due if len(player.visits) > 1 else due.any(axis=0)
    until = STEPS // 5 if trusted and (H or limit) else STEPS
    shares = MIXED if H or limit else {"lasting": 1}  # all that is left to find is a limit
    while True:
        for step in player.play(until, **shares):
            early = tally.add(step)
            if cut and (early or (step.h + 1 == limit and not (step.terminated or step.truncated))):
                raise Disagreement(cut)
            if early:
                return check(view, first, step.h + 2, step.h + 1, notes, early)
        untried = np.count_nonzero(due & (player.visits == 0))
        if not (H or limit) or not (tally.in_doubt() or untried) or player.steps >= 5 * STEPS:
            break
        until, shares = player.steps + STEPS // 10, {"curious": 1} if untried else MIXED
    if untried:
        notes.append(
            f"play never came to {untried:,} of the {due.sum():,} actions that can be reached, so "
            "their part of the table is taken on trust"
        )
    return limit


def evidence(counts: Floats, chances: Floats) -> Floats:
    """The log Bayes factor of other chances against these, for each of several spreads round them.

    Under the true chances the factor is a martingale with mean 1. So it passes x with probability
    at most 1/x (Ville's inequality), however play was steered and whenever it stopped. The same
    goes for products and means of such factors.
    """
    weight = np.array([3.0, 30.0, 300.0, 3000.0])
    prior = weight[:, None] * chances
    other = (gammaln(prior + counts) - gammaln(prior)).sum(axis=1)
    other += gammaln(weight) - gammaln(weight + counts.sum())
    return np.asarray(other - counts @ np.log(chances))


def log_mean(logs: Any) -> float:
    return float(logsumexp(logs) - math.log(np.size(logs)))


class Tally:
    """Counts each outcome of each action, and raises at the first that the table rules out."""

    def __init__(self, player: Player, limit: int | None) -> None:
        self._mdp, self._idle, self._limit = player.mdp, player.idle, limit
        self._counts: defaultdict[Pair, Counter[tuple[int, float]]] = defaultdict(Counter)
        self._outcomes = cache(self._find_outcomes)

    def _find_outcomes(self, pair: Pair) -> dict[tuple[int, float], float]:
        chances: defaultdict[tuple[int, float], float] = defaultdict(float)
        for t, chance, reward in self._mdp.transitions(*pair):
            chances[END if self._idle[t] else t, reward] += chance
        return chances

    def add(self, step: Step) -> str:
        """Count a step, or else say that it ends the episode where the table goes on."""
        outcomes = self._outcomes(pair := (step.h % len(self._mdp.allowed_by_layer), *step[1:3]))
        # Single precision, or sums taken in another order, can move a reward a little.
        near = [(t, r) for t, r in outcomes if abs(r - step.reward) <= 1e-6 * abs(r) + 1e-12]
        fitting = dict(sorted(near, key=lambda outcome: -abs(outcome[1] - step.reward)))
        onward = END if step.seen is not None and self._idle[step.seen] else step.seen
        ended = step.terminated or step.truncated
        last = ended and step.h + 1 == self._limit  # the limit hides whether the task ended too
        stops = (step.terminated and not last) or (ended and onward not in fitting)
        if (t := END if stops else onward) in fitting and (t == END or last or not ended):
            if not last or len({u == END for u, _ in outcomes}) == 1:
                self._counts[pair][t, fitting[t]] += 1
            return ""
        place = f"at {self._mdp.place(*step[:3])}, the episode"
        if ended and onward in fitting:
            return f"{place} ends where the table goes on"
        state = "an observation outside the table" if step.seen is None else f"state {step.seen}"
        raise Disagreement(
            f"{place} {'ends in' if ended else 'goes on to'} {state} and the reward is "
            f"{step.reward:.7g}, but the table's next states are {listing([*map(_name, outcomes)])}"
        )

    def in_doubt(self) -> bool:
        """Whether there is evidence against the table's frequencies. Raises once it is proof."""
        alike: dict[tuple[float, ...], Floats] = {}  # all the actions with the same chances as one
        each = {}
        for pair, counter in self._counts.items():
            if len(chances := tuple(self._outcomes(pair).values())) > 1:
                counts = np.array([counter[outcome] for outcome in self._outcomes(pair)], float)
                each[pair] = evidence(counts, np.array(chances))
                alike[chances] = alike.get(chances, 0) + counts
        if not each:
            return False
        pooled = [evidence(counts, np.array(chances)) for chances, counts in alike.items()]
        views = [*each.values()], sum(each.values()), pooled, sum(pooled)
        if (doubt := log_mean([log_mean(view) for view in views])) > PROOF:
            pair = max(each, key=lambda pair: each[pair].max())
            counter, table = self._counts[pair], self._outcomes(pair)
            odd = max(table, key=lambda o: abs(counter[o] / counter.total() - table[o]))
            raise Disagreement(
                f"the frequencies differ: {self._mdp.place(None, *pair[1:])} led to {_name(odd)} "
                f"in {counter[odd]} of {counter.total()} tries, but its chance is {table[odd]:.3g}"
            )
        return doubt > math.log(10)


def _name(outcome: tuple[int, float]) -> str:
    return f"{'the end' if outcome[0] == END else outcome[0]} (paying {outcome[1]:.7g})"
