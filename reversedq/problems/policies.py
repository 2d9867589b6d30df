"""Checking a user's policy, and turning it into probabilities by step, state and action."""

from typing import Any

import numpy as np

from .._base.arrays import Floats
from .mdp import MDP
from .shapes import TOLERANCE
from .values import backup, policy_values, reached, uniform


def from_actions(mdp: MDP, actions: Floats, hint: str = "") -> Floats:
    """From an action for each state. NaN or -1 leaves a blank."""
    blank = np.isnan(actions) | (actions == -1)
    return _checked(mdp, actions[..., None] == np.arange(mdp.shape[2]), blank, hint)


def from_chances(mdp: MDP, chances: Floats, hint: str = "") -> Floats:
    """From probabilities for each state. A row of zeros or NaN leaves a blank."""
    blank = ~np.nan_to_num(chances).any(axis=-1)
    return _checked(mdp, chances, blank, hint)


def filled(mdp: MDP, chances: Floats) -> Floats:
    """The policy, acting at random wherever it is blank."""
    return np.where(chances.any(axis=2, keepdims=True), chances, uniform(mdp))


def _checked(mdp: MDP, given: Any, blank: Any, hint: str) -> Floats:
    """The probabilities, with zeros at each blank. A state with no action may hold anything."""
    has_action = mdp.allowed.any(axis=2)
    stated = has_action & ~blank
    chances = np.where(stated[..., None], given, 0.0)
    sums_to_one = np.abs(chances.sum(axis=2) - 1) <= TOLERANCE
    wrong = stated & ((chances < 0).any(axis=2) | ~sums_to_one)
    if (has_action & blank).any():
        wrong |= blank & _choice_matters(mdp, filled(mdp, chances))
    if wrong.any():
        raise ValueError(
            f"policy must hold an action from 0 to {mdp.shape[2] - 1}, or probabilities that sum "
            f"to 1, at {mdp.place(*np.argwhere(wrong)[0].tolist())}{hint}"
        )
    banned = (chances > 0) & ~mdp.allowed
    if banned.any():
        raise ValueError(
            "the policy takes an action that is not allowed, at "
            f"{mdp.place(*np.argwhere(banned)[0].tolist())}; see mdp.allowed{hint}"
        )
    return chances


def _choice_matters(mdp: MDP, chances: Floats) -> Any:
    """The steps and states that the policy comes to, and whose actions differ in value."""
    H, S, _ = mdp.shape
    V = policy_values(mdp, chances)
    Q = np.array([backup(mdp, h, V[h + 1]) for h in range(H)])
    differs = mdp.allowed & ~np.isclose(Q, V[:H, :S, None], rtol=1e-12, atol=0)
    return differs.any(axis=2) & reached(mdp, chances)
