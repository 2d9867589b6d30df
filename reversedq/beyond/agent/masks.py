"""The actions that an Agent may take: those allowed from the start, and those that masks offer."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...problems.dynamics import Booleans, choices
from ...problems.shapes import numeric


class Offers:
    """Both are kept by step, state and action."""

    def __init__(self, shape: tuple[int, int, int], allowed: ArrayLike | None) -> None:
        self.allowed = np.broadcast_to(_checked(allowed, shape), shape)
        self.offered = np.zeros(shape, bool)  # by a mask, at some time

    def read(self, h: int, s: int, mask: Any) -> Booleans:
        """The allowed actions that a mask offers."""
        shown = np.ravel(mask)
        A = self.allowed.shape[2]
        if len(shown) == A and set(shown.tolist()) <= {0, 1}:
            offered: Booleans = (shown == 1) & self.allowed[h, s]
            if offered.any():
                return offered
        raise ValueError(
            f"an action mask needs a 0 or 1 for each of {A} actions, and a 1 for an allowed one, "
            f"but at step {h} it is {mask!r}; masks=False ignores it"
        )

    def note(self, h: int, s: int, offered: Booleans) -> bool:
        """Remember an offer, and say whether anything in it is new."""
        if not (offered & ~self.offered[h, s]).any():
            return False
        self.offered[h, s] |= offered
        return True

    def usable(self, s: int) -> Booleans:
        """By step, the actions that a state may be hoped to offer.

        Where it has been met, those are what it offered then. Elsewhere, what it has ever offered.
        """
        offered = self.offered[:, s]
        allowed = self.allowed[:, s]
        met = offered.any(axis=1, keepdims=True)
        expected = np.where(met, offered, offered.any(axis=0))
        return choices(expected & allowed) & allowed  # if that leaves none, any allowed one


def _checked(allowed: ArrayLike | None, shape: tuple[int, int, int]) -> Booleans:
    if allowed is None:
        return np.array(True)
    given = numeric("allowed", allowed)
    if given.shape not in (shape, shape[1:]) or not np.isin(given, (0, 1)).all():
        raise ValueError(f"allowed must hold True and False, with shape {shape[1:]} or {shape}")
    return choices(given == 1)
