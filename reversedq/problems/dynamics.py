"""From a list of transitions to the checked form that compiled code reads.

Every reader ends here, so all share the rules for rounding, disallowed actions and endings.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats, Ints
from .._base.checks import fits, whole
from .notes import warn
from .shapes import TOLERANCE, Transitions, numeric

Booleans = NDArray[np.bool_]

TINY_REWARD = 0.1  # if the largest is below this, a start of 1 a step would be far too hopeful


class Dynamics(NamedTuple):
    """An MDP as compiled code reads it. A leading axis of length 1 serves every step."""

    bounds: Ints  # [h, s·A + a] and the next entry delimit that pair's transitions, if it has any
    successor: Ints  # per transition; S means that the episode has ended
    probability: Floats  # per transition
    reward: Floats  # [h, transition]
    start: Ints  # the states that an episode can start in
    start_probability: Floats
    low: float  # learners see (reward - low) / width
    width: float


def reward_scale(low: float, high: float, can_end: bool) -> tuple[float, float]:
    """The ``(low, width)`` that stretch rewards over [0, 1], whatever their unit.

    Rewards that already lie there, as the paper's do, stay as they are unless they are tiny.
    An episode that has ended earns 0 at each remaining step, so 0 is then one of the rewards.
    """
    if low >= 0.0 and TINY_REWARD <= high <= 1.0:
        return 0.0, 1.0
    if can_end:
        low = min(low, 0.0)
        high = max(high, 0.0)
    if high == low:  # any width would do
        return low, 1.0
    return low, high - low


def choices(allowed: Booleans) -> Booleans:
    """What a policy may name. In a state with no action that is anything, since none is taken."""
    return np.asarray(allowed | ~allowed.any(axis=-1, keepdims=True))


def build(
    given: Transitions, start: ArrayLike, where: Callable[[int], str]
) -> tuple[Dynamics, Booleans]:
    """The dynamics, and the allowed actions by layer and state. ``where`` names a pair."""
    (H, S, A), layers = given.shape, given.layers
    fits(f"an MDP with horizon {H}, {S} states and {A} actions", 16 * H * S * (A + 1))
    pair, successor, probability, reward = _checked(given, where)
    allowed = np.zeros((layers, S, A), bool)
    allowed.flat[pair] = True

    # Arriving in a state that will have no action ends the episode.
    live = np.asarray(allowed.any(axis=2))
    goes_on = np.zeros((layers, S + 1), bool)
    goes_on[:, :S] = np.vstack([live[1:], live.any(axis=0)])
    successor = np.where(goes_on[pair // (S * A), successor], successor, S)

    # An episode that starts in such a state is one step that pays nothing, whatever the action.
    first = _start_distribution(start, S)
    stuck = np.flatnonzero((first > 0) & ~live[0])
    if len(stuck):
        idle = (stuck[:, None] * A + np.arange(A)).ravel()
        at = np.searchsorted(pair, idle)
        pair, successor = np.insert(pair, at, idle), np.insert(successor, at, S)
        probability, reward = np.insert(probability, at, 1.0), np.insert(reward, at, 0.0, axis=1)
    if len(stuck) == np.count_nonzero(first):
        warn("the start has no action, so every episode ends at once and earns 0; give a start")

    rows = np.arange(layers)[:, None] * S * A + np.arange(S * A + 1)
    dynamics = Dynamics(
        np.searchsorted(pair, rows).astype(np.int64, copy=False),
        successor.astype(np.int64, copy=False),
        probability,
        np.ascontiguousarray(reward),
        np.flatnonzero(first).astype(np.int64),
        first[first > 0],
        *reward_scale(float(reward.min()), float(reward.max()), bool((successor == S).any())),
    )
    return dynamics, allowed


def _checked(given: Transitions, where: Callable[[int], str]) -> tuple[Ints, Ints, Floats, Floats]:
    """The transitions that can happen, sorted by pair, with probabilities that sum to 1."""
    kept = np.argsort(given.pair, kind="stable")
    kept = kept[given.probability[kept] != 0]
    banned = given.pair[kept][np.isneginf(given.reward[:, kept]).any(axis=0)]
    kept = kept[~np.isin(given.pair[kept], banned)]
    if not len(kept):
        raise ValueError(
            "no action is allowed anywhere: every action's probabilities sum to 0, or its reward "
            "is -inf; give at least one that can be taken"
        )
    pair, probability, reward = given.pair[kept], given.probability[kept], given.reward[:, kept]
    faults = {
        "P holds NaN or infinity for {}; write 0 for what cannot happen": ~np.isfinite(probability),
        "a probability is negative for {}; give chances from 0 to 1": probability < 0,
        "R holds NaN for {}; write -inf if the action is not allowed": np.isnan(reward).any(axis=0),
        "a reward is beyond ±1e100 for {}; scale it down, or write -inf if the action is not "
        "allowed": (np.abs(reward) > 1e100).any(axis=0),
    }
    for message, wrong in faults.items():
        if wrong.any():
            raise ValueError(message.format(where(int(pair[wrong.argmax()]))))

    pairs, row = np.unique(pair, return_inverse=True)
    totals = np.asarray(np.bincount(row, probability), np.float64)
    _check_sums(totals, np.bincount(row), lambda i: where(int(pairs[i])))
    return pair, given.successor[kept], probability / totals[row], reward


def _check_sums(totals: Floats, terms: Ints, where: Callable[[int], str]) -> None:
    """Let through, with a warning, what rounding each term to two decimals can explain."""
    miss = np.abs(totals - 1)
    too_far = miss > np.minimum(0.005 * terms, 0.03) + TOLERANCE
    worst = int((miss * too_far if too_far.any() else miss).argmax())
    found = f"probabilities sum to {totals[worst]:.9g}, not 1, for {where(worst)}"
    if too_far.any():
        raise ValueError(f"{found}; that is more than rounding, so correct them")
    if miss[worst] > TOLERANCE:
        count = np.count_nonzero(miss > TOLERANCE)
        others = f", the worst of {count:,} such rows" * int(count > 1)
        warn(f"{found}{others}; this is taken for rounding, and rescaled")


def _start_distribution(start: ArrayLike, states: int) -> Floats:
    array = numeric("start", start)
    if array.ndim == 0:
        state = int(array) if array % 1 == 0 else float(array)
        distribution = np.zeros(states)
        distribution[whole("start", state, 0, states - 1)] = 1.0
        return distribution
    if array.shape != (states,):
        raise ValueError(
            f"start must be one state or {states} probabilities, but its shape is {array.shape}"
        )
    total = float(array.sum())
    if (array < 0).any() or abs(total - 1) > 0.1:
        raise ValueError(f"start must be non-negative and sum to 1, and its sum is {total:.9g}")
    _check_sums(np.array([total]), np.array([np.count_nonzero(array)]), lambda _: "the start")
    return array / total
