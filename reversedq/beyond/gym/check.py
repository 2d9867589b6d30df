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
_DOUBT = math.log(10)  # evidence that calls for more play
_TRUSTED_STEPS = STEPS // 5  # for an environment whose code is known
_MORE_STEPS = STEPS // 10  # each time that play goes on
_MOST_STEPS = 5 * STEPS

Pair = tuple[int, int, int]  # layer, state, action
Outcome = tuple[int, float]  # next state or END, reward


def check(
    view: View, first: Floats, H: int | None, limit: int | None, notes: list[str], cut: str = ""
) -> int | None:
    """Check the table by play, and return the time limit, which play may find to be tighter.

    An ending that the table lacks may be a time limit, so the check starts again with that limit,
    and with the ending's description as ``cut``. No episode may then end sooner, or last longer.
    """
    mdp = view.mdp(min(H or LONGEST, limit or LONGEST, LONGEST), first)
    player = Player(view, mdp)
    outcomes = Outcomes(player, limit)
    bounded = bool(H or limit)
    trusted = not suspects(view.env)

    due = np.zeros(player.visits.shape, bool)  # the actions that must be tried
    if bounded and not trusted:
        reachable = reached(mdp, mdp.allowed)[..., None] & mdp.allowed
        due |= reachable if len(due) > 1 else reachable.any(axis=0)
    until = _TRUSTED_STEPS if bounded and trusted else STEPS
    shares = MIXED if bounded else {"lasting": 1}  # all that is left to find is a limit
    while True:
        for step in player.play(until, **shares):
            early = outcomes.add(step)
            outlasts = step.h + 1 == limit and not (step.terminated or step.truncated)
            if cut and (early or outlasts):
                raise Disagreement(cut)
            if early:  # check again, taking that ending for a time limit
                return check(view, first, step.h + 2, step.h + 1, notes, early)
        if not bounded:
            return limit
        untried = np.count_nonzero(due & (player.visits == 0))
        settled = not outcomes.in_doubt() and not untried
        if settled or player.steps >= _MOST_STEPS:
            break
        until = player.steps + _MORE_STEPS
        shares = {"curious": 1} if untried else MIXED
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
    weight = np.array([3.0, 30.0, 300.0, 3000.0])  # in tries, of a Dirichlet prior round them
    prior = weight[:, None] * chances
    other = (gammaln(prior + counts) - gammaln(prior)).sum(axis=1)
    other += gammaln(weight) - gammaln(weight + counts.sum())
    return np.asarray(other - counts @ np.log(chances))


def log_mean(logs: Any) -> float:
    """The logarithm of a mean, from those of its terms."""
    return float(logsumexp(logs) - math.log(np.size(logs)))


class Outcomes:
    """Counts each outcome of each action, and raises at the first that the table rules out."""

    def __init__(self, player: Player, limit: int | None) -> None:
        self._mdp = player.mdp
        self._idle = player.idle
        self._limit = limit
        self._counts: defaultdict[Pair, Counter[Outcome]] = defaultdict(Counter)
        self._listed = cache(self._look_up)

    def _look_up(self, pair: Pair) -> dict[Outcome, float]:
        """The chance that the table gives each outcome."""
        chances: defaultdict[Outcome, float] = defaultdict(float)
        for successor, chance, reward in self._mdp.transitions(*pair):
            chances[END if self._idle[successor] else successor, reward] += chance
        return chances

    def add(self, step: Step) -> str:
        """Count a step, or else say that it ends the episode where the table goes on."""
        pair = step.h % len(self._mdp.allowed_by_layer), step.state, step.action
        listed = self._listed(pair)
        fitting = _paying(listed, step.reward)
        onward = END if step.seen is not None and self._idle[step.seen] else step.seen
        ended = step.terminated or step.truncated
        at_limit = ended and step.h + 1 == self._limit  # which hides whether the task ended too
        successor = onward
        if step.terminated and not at_limit:
            successor = END
        if ended and onward not in fitting:  # the table cannot go on so, but it may end so
            successor = END
        cut_short = ended and not at_limit and successor != END

        if successor in fitting and not cut_short:
            endings = [to == END for to, _ in listed]
            either_way = at_limit and any(endings) and not all(endings)
            if not either_way:  # or we cannot tell which outcome it was
                self._counts[pair][successor, fitting[successor]] += 1
            return ""
        place = f"at {self._mdp.place(step.h, step.state, step.action)}, the episode"
        if ended and onward in fitting:
            return f"{place} ends where the table goes on"
        state = "an observation outside the table" if step.seen is None else f"state {step.seen}"
        expected = listing([_name(outcome) for outcome in listed])
        raise Disagreement(
            f"{place} {'ends in' if ended else 'goes on to'} {state} and the reward is "
            f"{step.reward:.7g}, but the table's next states are {expected}"
        )

    def in_doubt(self) -> bool:
        """Whether there is evidence against the table's frequencies. Raises once it is proof."""
        by_pair = {}
        alike: dict[tuple[float, ...], Floats] = {}  # the counts of all actions with these chances
        for pair, counter in self._counts.items():
            listed = self._listed(pair)
            if len(listed) > 1:
                chances = tuple(listed.values())
                counts = np.array([counter[outcome] for outcome in listed], float)
                by_pair[pair] = evidence(counts, np.array(chances))
                alike[chances] = alike.get(chances, 0) + counts
        if not by_pair:
            return False

        # One action may be wrong, or all a little; and so for each group of actions that are alike.
        single = list(by_pair.values())
        pooled = [evidence(counts, np.array(chances)) for chances, counts in alike.items()]
        doubt = log_mean([log_mean(way) for way in (single, sum(single), pooled, sum(pooled))])
        if doubt > PROOF:
            raise Disagreement(self._oddest(max(by_pair, key=lambda pair: by_pair[pair].max())))
        return doubt > _DOUBT

    def _oddest(self, pair: Pair) -> str:
        """The outcome of this action whose frequency is furthest from its chance, in words."""
        _, s, a = pair
        counter = self._counts[pair]
        listed = self._listed(pair)
        tries = counter.total()
        odd = max(listed, key=lambda outcome: abs(counter[outcome] / tries - listed[outcome]))
        return (
            f"the frequencies differ: {self._mdp.place(None, s, a)} led to {_name(odd)} "
            f"in {counter[odd]} of {tries} tries, but its chance is {listed[odd]:.3g}"
        )


def _paying(listed: dict[Outcome, float], paid: float) -> dict[int, float]:
    """The next states that pay this reward, each with its own reward that is nearest to it."""
    # Single precision, or sums taken in another order, can move a reward a little.
    near = [
        (to, reward) for to, reward in listed if abs(reward - paid) <= 1e-6 * abs(reward) + 1e-12
    ]
    nearest_last = sorted(near, key=lambda outcome: -abs(outcome[1] - paid))
    return dict(nearest_last)


def _name(outcome: Outcome) -> str:
    successor, reward = outcome
    return f"{'the end' if successor == END else successor} (paying {reward:.7g})"
