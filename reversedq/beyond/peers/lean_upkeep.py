"""The care of LeanQ's tables outside its rule."""

from typing import Any

import numpy as np

from ..._base.arrays import Floats
from .pooling import Poolable


class Upkeep(Poolable):
    def _merits(self, tables: Any) -> Floats:
        steps = np.arange(1, len(tables.V))[:, None, None]
        return np.asarray(tables.rest + tables.share * tables.V[steps, tables.usual])

    def _allow(self, tables: Any, s: int, allowed: Any) -> None:
        super()._allow(tables, s, allowed)
        tables.N[:, s] *= allowed  # the rule ranks every action that has visits

    def _rescale(self, tables: Any, gain: float, lift: float) -> None:
        """The values hold no optimism, so they convert exactly. Q follows at the next visit."""
        left = np.arange(len(tables.Q), -1.0, -1.0)
        tables.V.T[:] = gain * tables.V.T + lift * left
        tables.rest.T[:] = gain * tables.rest.T + lift * (left[:-1] - tables.share.T * left[1:])
        tables.errors[:, 0] *= gain**2

    def table_bytes(self, H: int, S: int, A: int, episodes: int) -> int:
        return 16 * (H + 1) * (S + 2) * (3 * A + 1)

    def _consistent(self, tables: Any) -> bool:
        return bool(tables.usual.max() < tables.V.shape[1] and tables.age[0] >= 1)
