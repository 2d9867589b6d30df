"""An Agent's count of all that it has seen. It plays no part in learning."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._base.arrays import Floats

Transition = tuple[int, int, int, int]  # step, state, action and next state, which is S at an end


class Tally:
    """How often each transition was seen, and what it paid in all, in the rewards' own units."""

    def __init__(self, shape: tuple[int, int, int]) -> None:
        self.shape = shape
        self.seen: dict[Transition, tuple[float, float]] = {}

    def add(self, transition: Transition, count: float, paid: float) -> None:
        count_before, paid_before = self.seen.get(transition, (0, 0))
        self.seen[transition] = count_before + count, paid_before + paid

    def add_episode(
        self, states: Sequence[int], actions: Sequence[int], rewards: Sequence[float]
    ) -> None:
        for h, reward in enumerate(rewards):
            self.add((h, states[h], actions[h], states[h + 1]), 1, reward)

    def never_paid(self, episodes: int) -> bool:
        """Whether it holds all these episodes, and no step of them has paid or cost anything."""
        starts = sum(count for (h, *_), (count, _) in self.seen.items() if h == 0)
        return starts >= episodes and not any(paid for _, paid in self.seen.values())

    def pooled(self) -> Tally:
        """The same counts, all put at step 0."""
        together = Tally(self.shape)
        for (_, s, a, s_next), (count, paid) in self.seen.items():
            together.add((0, s, a, s_next), count, paid)
        return together

    def rows(self) -> Floats:
        """A row for each transition: its four numbers, its count and what it paid."""
        rows = [transition + sums for transition, sums in self.seen.items()]
        return np.array(rows, float).reshape(-1, 6)

    @classmethod
    def from_rows(cls, rows: Any, shape: tuple[int, int, int]) -> Tally:
        H, S, A = shape
        tally = cls(shape)
        for h, s, a, s_next, count, paid in np.asarray(rows, float).tolist():
            inside = 0 <= h < H and 0 <= s < S and 0 <= a < A and 0 <= s_next <= S
            if not (inside and count >= 1 and np.isfinite(count + paid)):
                raise ValueError("its tally holds impossible values")
            tally.add((int(h), int(s), int(a), int(s_next)), count, paid)
        return tally
