"""What an Agent counts for a learner whose own tables mix reward with optimism."""

from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..peers.model import SOONER


class Tally:
    """How often each (step, state, action, next state) was seen, and what it paid in all."""

    def __init__(self) -> None:
        self._seen: dict[tuple[float, ...], tuple[float, float]] = {}

    def add(self, key: tuple[float, ...], count: float, paid: float) -> None:
        before = self._seen.get(key, (0, 0))
        self._seen[key] = before[0] + count, before[1] + paid

    def rows(self) -> Floats:
        return np.array([key + sums for key, sums in self._seen.items()], float).reshape(-1, 6)

    def restore(self, rows: Any, shape: tuple[int, int, int]) -> None:
        for *key, count, paid in map(np.ndarray.tolist, rows):
            inside = all(0 <= x < n for x, n in zip(key, (*shape, shape[1] + 1), strict=True))
            if not (inside and count >= 1 and np.isfinite(count + paid)):
                raise ValueError("its tally holds impossible values")
            self.add(tuple(key), count, paid)

    def merits(self, Q: Floats, low: float, width: float) -> Floats:
        """Plan backward in the counts, on rewards from 0 to 1. An untried action gets NaN."""
        (H, S, A), rows = Q.shape, self.rows()
        merits, V = np.full(Q.shape, np.nan), np.zeros(S + 1)
        for h in reversed(range(H)):
            _, s, a, s_next, count, paid = rows[rows[:, 0] == h].T
            earned = (paid - low * count) / width + count * SOONER * V[s_next.astype(int)]
            total, n = (np.bincount((s * A + a).astype(int), w, S * A) for w in (earned, count))
            np.divide(total, n, out=merits[h].ravel(), where=n > 0)
            V[:S], V[S] = np.fmax.reduce(merits[h], axis=1, initial=0), SOONER * V[S] - low / width
        return np.asarray(merits.round(9) + 1e-10 * Q / H)  # on a tie, follow the learner
