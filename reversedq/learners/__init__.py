"""The built-in learners, by name."""

from collections.abc import Iterable
from itertools import product

from .._base.checks import choice, spelling
from .._base.door import beyond
from ..problems.environments import Environment
from ..problems.notes import warn
from .base import Learner
from .baselines import Oracle, Random
from .subclasses import check_subclass
from .variants import ReversedQ

__all__ = ["PAPER_LEARNERS", "Learner", "find_learner", "warn_of_doubts"]

_FAMILY = [
    ReversedQ(backward=backward, update=update, init=init)
    for backward, update, init in product((True, False), repeat=3)
]
PAPER_LEARNERS: dict[str, Learner] = {
    learner.name.lower(): learner for learner in (*_FAMILY, Oracle(), Random())
}


def find_learner(learner: str | Learner) -> Learner:
    """A built-in learner, from its name or its settings."""
    if isinstance(learner, Learner):
        check_subclass(learner)
        return learner
    if callable(learner):
        raise ValueError(
            f"this takes a built-in learner's name or settings, not {learner!r}; "
            "only run takes a class"
        )
    known = PAPER_LEARNERS
    if spelling(str(learner)) not in map(spelling, known):
        known = beyond("LEARNERS")
    return known[choice("agent", learner, known)]


def warn_of_doubts(env: Environment, learners: Iterable[object], seed: int) -> None:
    """Say, once each, the reasons why these learners may not suit this environment."""
    doubts = [each.doubt(env, seed) for each in learners if isinstance(each, Learner)]
    for doubt in dict.fromkeys(doubts):
        if doubt is not None:
            warn(doubt)
