"""Seeded play that needs no table, and heads for whatever it has tried least."""

import copy
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.sampling import stream
from ...running.episodes import Played
from .world import GymWorld
from .wrappers import layers

LEAST_STEPS = 2_000
MOST_STEPS = 10_000
RESET_STEPS = 2  # about what a reset costs
ENOUGH_TRIES = 10  # between those bounds, play stops once every action met has had so many
NEARER = 0.98  # a discount, so that it goes to the nearer of two new things

END = -1  # as a next state


def can_explore(world: GymWorld) -> bool:
    """Whether all its attributes can be copied, so that borrowing it leaves no trace.

    Otherwise play could use up a stream of data, fill a log or drive a device.
    """
    parts = layers(world.env)
    try:
        copy.deepcopy([vars(layer) for layer in parts], {id(layer): layer for layer in parts})
    except Exception:
        return False
    return True


class Explorer:
    """Play it while the environment is borrowed. It takes no notice of rewards."""

    def __init__(self, world: GymWorld, masks: bool) -> None:
        self._world = world
        self._masks = masks
        self._rng = stream(0, "learner")
        A = world.moves.size
        # By state and action: how much that is new lies there or beyond, from 0 to 1.
        self._appeal: defaultdict[int, Floats] = defaultdict(lambda: np.ones(A))
        self._offered: defaultdict[int, Any] = defaultdict(lambda: np.zeros(A, bool))
        self._outcomes: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
        self._last = 0, 0  # the latest state and action
        self._offers = 0  # how many states and actions it has met
        self._well_tried = 0  # how many of them have had enough tries

    @property
    def tried_all(self) -> bool:
        """Whether it has tried every action that it has met."""
        return len(self._outcomes) == self._offers

    def episodes(self, horizon: int) -> Iterator[Played]:
        steps = 0
        while steps < LEAST_STEPS or (steps < MOST_STEPS and self._well_tried < self._offers):
            played = self._world.play(self._act, horizon, seed=steps)
            self._count(END if played.terminated else played.states[-1])
            for h in reversed(range(len(played.actions))):
                self._appraise(played.states[h], played.actions[h])
            steps += len(played.actions) + RESET_STEPS
            yield played

    def _act(self, h: int, s: int, mask: Any) -> int:
        offered = np.ones(self._world.moves.size, bool)
        if self._masks and mask is not None:
            offered &= np.ravel(mask) == 1
        self._offers += int(np.count_nonzero(offered & ~self._offered[s]))
        self._offered[s] |= offered
        if h > 0:
            self._count(s)
            self._appraise(*self._last)

        appeal = self._appeal[s]
        tied = np.flatnonzero(offered & (appeal == appeal[offered].max()))
        a = int(tied[int(self._rng.random() * len(tied))])
        self._last = s, a
        return a

    def _count(self, s_next: int) -> None:
        outcomes = self._outcomes[self._last]
        outcomes[s_next] += 1
        if outcomes.total() == ENOUGH_TRIES:
            self._well_tried += 1

    def _appraise(self, s: int, a: int) -> None:
        outcomes = self._outcomes[s, a]
        tries = outcomes.total()
        ahead = sum(count * self._best_appeal(t) for t, count in outcomes.items()) / tries
        novelty = 0.01 / tries**2  # far below that of an untried action
        self._appeal[s][a] = max(novelty, NEARER * ahead)

    def _best_appeal(self, s: int) -> float:
        if s == END:
            return 0.0
        if s not in self._offered:  # seen only when time was up
            return 1.0
        return float(self._appeal[s][self._offered[s]].max())
