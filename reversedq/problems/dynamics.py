"""From a list of transitions to the checked form that compiled code reads.

Every reader ends here, so all share the rules for rounding, disallowed actions and endings.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats, Ints
from .._base.checks import fits, whole
from .notes import warn
from .shapes import TOLERANCE, Transitions, numeric

Booleans = NDArray[np.bool_]

TINY_REWARD = 0.1  # if the largest is below this, a start of 1 a step would be far too hopeful
_ROUNDING = 0.005  # the most that writing a probability to two decimals changes it
_MOST_ROUNDING = 0.03  # of a whole sum
_FAR_FROM_ONE = 0.1  # a start whose sum misses by more was not meant as probabilities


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


def at_step(d: Dynamics, h: int) -> tuple[Ints, Floats]:
    """The bounds and the rewards that hold at this step."""
    return d.bounds[h % len(d.bounds)], d.reward[h % len(d.reward)]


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
    H, S, A = given.shape
    layers = given.layers
    bytes_to_solve = 16 * H * S * (A + 1)
    fits(f"an MDP with horizon {H}, {S} states and {A} actions", bytes_to_solve)
    pair, successor, probability, reward = _checked(given, where)
    allowed = np.zeros((layers, S, A), bool)
    allowed.flat[pair] = True

    # Arriving in a state that will have no action ends the episode.
    live = np.asarray(allowed.any(axis=2))
    goes_on = np.zeros((layers, S + 1), bool)
    goes_on[:-1, :S] = live[1:]
    goes_on[-1, :S] = live.any(axis=0)  # no step follows the last, so any step's actions count
    successor = np.where(goes_on[pair // (S * A), successor], successor, S)

    # An episode that starts in such a state is one step that pays nothing, whatever the action.
    first = _start_distribution(start, S)
    stuck = np.flatnonzero((first > 0) & ~live[0])
    if len(stuck):
        idle = (stuck[:, None] * A + np.arange(A)).ravel()
        at = np.searchsorted(pair, idle)
        pair = np.insert(pair, at, idle)
        successor = np.insert(successor, at, S)
        probability = np.insert(probability, at, 1.0)
        reward = np.insert(reward, at, 0.0, axis=1)
    if len(stuck) == np.count_nonzero(first):
        warn("the start has no action, so every episode ends at once and earns 0; give a start")

    # Each layer's pairs, and one more to mark the end of the last.
    pairs = np.arange(layers)[:, None] * S * A + np.arange(S * A + 1)
    can_end = bool((successor == S).any())
    low, width = reward_scale(float(reward.min()), float(reward.max()), can_end)
    dynamics = Dynamics(
        bounds=np.searchsorted(pair, pairs).astype(np.int64, copy=False),
        successor=successor.astype(np.int64, copy=False),
        probability=probability,
        reward=np.ascontiguousarray(reward),
        start=np.flatnonzero(first).astype(np.int64),
        start_probability=first[first > 0],
        low=low,
        width=width,
    )
    return dynamics, allowed


def _checked(given: Transitions, where: Callable[[int], str]) -> tuple[Ints, Ints, Floats, Floats]:
    """The transitions that can happen, sorted by pair, with probabilities that sum to 1."""
    kept = np.argsort(given.pair, kind="stable")
    kept = kept[given.probability[kept] != 0]
    # One reward of -inf rules out its whole action.
    banned = given.pair[kept][np.isneginf(given.reward[:, kept]).any(axis=0)]
    kept = kept[~np.isin(given.pair[kept], banned)]
    if not len(kept):
        raise ValueError(
            "no action is allowed anywhere: every action's probabilities sum to 0, or its reward "
            "is -inf; give at least one that can be taken"
        )
    pair = given.pair[kept]
    probability = given.probability[kept]
    reward = given.reward[:, kept]

    def refuse(wrong: Any, fault: str, fix: str) -> None:
        if wrong.any():
            raise ValueError(f"{fault} for {where(int(pair[wrong.argmax()]))}; {fix}")

    rule_out = "write -inf if the action is not allowed"
    refuse(~np.isfinite(probability), "P holds NaN or infinity", "write 0 for what cannot happen")
    refuse(probability < 0, "a probability is negative", "give chances from 0 to 1")
    refuse(np.isnan(reward).any(axis=0), "R holds NaN", rule_out)
    huge = (np.abs(reward) > 1e100).any(axis=0)
    refuse(huge, "a reward is beyond ±1e100", f"scale it down, or {rule_out}")

    pairs, row = np.unique(pair, return_inverse=True)
    totals = np.asarray(np.bincount(row, probability), np.float64)
    _check_sums(totals, np.bincount(row), lambda i: where(int(pairs[i])))
    return pair, given.successor[kept], probability / totals[row], reward


def _check_sums(totals: Floats, terms: Ints, where: Callable[[int], str]) -> None:
    """Let through, with a warning, what rounding each term to two decimals can explain."""
    miss = np.abs(totals - 1)
    too_far = miss > np.minimum(_ROUNDING * terms, _MOST_ROUNDING) + TOLERANCE

    def found(row: int) -> str:
        return f"probabilities sum to {totals[row]:.9g}, not 1, for {where(row)}"

    if too_far.any():
        worst = int(np.where(too_far, miss, 0.0).argmax())
        raise ValueError(f"{found(worst)}; that is more than rounding, so correct them")
    count = np.count_nonzero(miss > TOLERANCE)
    if count:
        others = f", the worst of {count:,} such rows" if count > 1 else ""
        warn(f"{found(int(miss.argmax()))}{others}; this is taken for rounding, and rescaled")


def _start_distribution(start: ArrayLike, states: int) -> Floats:
    array = numeric("start", start)
    if array.ndim == 0:
        state = int(array) if array % 1 == 0 else float(array)  # 3.0 is 3, and 3.5 is refused
        distribution = np.zeros(states)
        distribution[whole("start", state, 0, states - 1)] = 1.0
        return distribution
    if array.shape != (states,):
        raise ValueError(
            f"start must be one state or {states} probabilities, but its shape is {array.shape}"
        )
    total = float(array.sum())
    if (array < 0).any() or abs(total - 1) > _FAR_FROM_ONE:
        raise ValueError(f"start must be non-negative and sum to 1, and its sum is {total:.9g}")
    _check_sums(np.array([total]), np.array([np.count_nonzero(array)]), lambda _: "the start")
    return array / total
