"""Exact values by backward induction, in the environment's own units."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, Ints
from .mdp import MDP
from .notes import undiscounted, warn
from .policies import filled, from_actions, from_chances
from .shapes import real
from .values import at_start, backup, policy_values, uniform

_ROUNDING = 1e-13  # two values tie if they differ by less than this share of their terms' size
_NOTICEABLE = 1e-9  # the share of a policy's value that is worth a warning


class Solution(NamedTuple):
    """The optimal values of an MDP."""

    Q: Floats
    """Optimal action values, with shape (H, S, A).

    They are ``-inf`` for an action that is not allowed, and 0 in a state that has no action.
    """
    policy: Ints
    """An optimal action for each step and state; the lowest, where several are."""
    value: float
    """The Oracle's expected reward in an episode."""


@undiscounted
def solve(mdp: MDP) -> Solution:
    """Find the optimal values and policy."""
    _check_mdp(mdp)
    H, S, A = mdp.shape
    Q = np.empty((H, S, A))
    policy = np.empty((H, S), np.int64)
    V = np.zeros(S + 1)
    size = np.zeros(S + 1)  # V again, with no reward cancelling another
    allowed = mdp.choices
    for h in reversed(range(H)):
        Q[h] = np.where(allowed[h], backup(mdp, h, V), -np.inf)
        V[:S] = Q[h].max(axis=1)

        # Take the lowest of the actions that only rounding keeps from the best.
        sizes = backup(mdp, h, size, absolute=True)
        size[:S] = sizes[np.arange(S), Q[h].argmax(axis=1)]
        as_good = Q[h] >= V[:S, None] - _ROUNDING * (sizes + size[:S, None])
        policy[h] = as_good.argmax(axis=1)
    return Solution(Q, policy, at_start(mdp, V))


@undiscounted
def evaluate(mdp: MDP, policy: ArrayLike | None = None) -> float:
    """A policy's exact expected reward in an episode.

    Args:
        mdp: The MDP.
        policy: Actions with shape (H, S), or their probabilities with shape (H, S, A); without the
            H if every step is alike. Left out, it draws uniformly from the allowed actions.
            :ref:`The manual <policy-format>` has the details.
    """
    _check_mdp(mdp)
    chances = uniform(mdp) if policy is None else filled(mdp, action_chances(mdp, policy))
    return at_start(mdp, policy_values(mdp, chances)[0])


def action_chances(mdp: MDP, policy: ArrayLike, sure: bool = False) -> Floats:
    """A policy, checked, as probabilities with shape (H, S, A): all 0 where it names no action.

    Unless its axes are ``sure`` to be ours, a shape that fits two readings may get a warning.
    """
    if hasattr(policy, "best_policy"):
        raise ValueError("policy is an agent; give its best_policy")
    _check_mdp(mdp)
    H, S, A = mdp.shape
    given = real("policy", policy)
    may_be_transposed = given.shape == (S, H)
    hint = ""
    if may_be_transposed:
        hint = ". If it is pymdptoolbox's, by state and step, give policy.T"
    shapes = [(H, S), (S,), (H, S, A), (S, A), (1, S, A)]
    if given.shape not in shapes:
        raise ValueError(f"policy must have a shape among {shapes}, not {given.shape}{hint}")

    holds_actions = given.shape in ((H, S), (S,))
    if given.shape == (S, A) and (given % 1 > 0).any():  # fractions settle it when H = S = A
        holds_actions = False
    if holds_actions:
        chances = from_actions(mdp, given, hint)
        taken = "actions by step and state"
    else:
        chances = from_chances(mdp, given, hint)
        taken = "probabilities by state"
    if may_be_transposed and not sure and _may_mean_otherwise(mdp, given, chances):
        warn(f"the policy is read as {taken}, but only (H, S, A) would leave no doubt{hint}")
    return chances


def _may_mean_otherwise(mdp: MDP, given: Floats, chances: Floats) -> bool:
    """Whether another way to read this two-dimensional policy gives it another value."""
    if np.array_equal(given, solve(mdp).policy):
        return False
    H, S, _ = mdp.shape
    value = evaluate(mdp, chances)
    gaps = [0.0]
    with suppress(ValueError):  # as actions by state and step
        gain = evaluate(mdp, from_actions(mdp, given.T)) - value
        gaps.append(gain if H == S else abs(gain))  # any square policy can be transposed
    with suppress(ValueError):  # as probabilities by state
        gaps.append(abs(evaluate(mdp, given[None]) - value))
    return max(gaps) > _NOTICEABLE * abs(value)


def _check_mdp(mdp: object) -> None:
    if not isinstance(mdp, MDP):
        raise ValueError(
            f"expected an MDP, not {mdp!r}; an environment gives one with .draw(seed), and "
            "from_gymnasium reads one of Gymnasium's"
        )
