"""Exact values by backward induction, in the environment's own units."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, Ints
from .dynamics import Booleans, choices
from .mdp import MDP
from .notes import undiscounted, warn
from .shapes import TOLERANCE, real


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
    H, S, A = _shape(mdp)
    Q, V = np.empty((H, S, A)), np.zeros(S + 1)  # V[S] is the value once the episode has ended
    allowed = mdp.choices
    for h in reversed(range(H)):
        Q[h] = np.where(allowed[h], backup(mdp, h, V), -np.inf)
        V[:S] = Q[h].max(axis=1)
    return Solution(Q, Q.argmax(axis=2), _at_start(mdp, V))


@undiscounted
def evaluate(mdp: MDP, policy: ArrayLike | None = None) -> float:
    """A policy's exact expected reward in an episode.

    Args:
        mdp: The MDP.
        policy: Actions with shape (H, S), or their probabilities with shape (H, S, A); without the
            H if every step is alike. Left out, it draws uniformly from the allowed actions.
            :ref:`The manual <policy-format>` has the details.
    """
    chances = _uniform(mdp) if policy is None else _filled(mdp, action_chances(mdp, policy))
    return _at_start(mdp, _values(mdp, chances)[0])


def action_chances(mdp: MDP, policy: ArrayLike, sure: bool = False) -> Floats:
    """A policy, checked, as probabilities with shape (H, S, A): all 0 where it names no action.

    Unless its axes are ``sure`` to be ours, a shape that fits two readings may get a warning.
    """
    if hasattr(policy, "best_policy"):
        raise ValueError("policy is an agent; give its best_policy")
    (H, S, A), given = _shape(mdp), real("policy", policy)
    shapes = [(H, S), (S,), (H, S, A), (S, A), (1, S, A)]
    hint = ". If it is pymdptoolbox's, by state and step, give policy.T" * (given.shape == (S, H))
    if given.shape not in shapes:
        raise ValueError(f"policy must have a shape among {shapes}, not {given.shape}{hint}")
    either = given.shape == (H, S) == (S, A)
    of_actions = given.shape in shapes[:2] and not (either and (given % 1 > 0).any())
    chances = _checked(mdp, given, of_actions, hint)
    if hint and not sure and not np.array_equal(given, solve(mdp).policy):
        value, gains = evaluate(mdp, chances), [0.0]
        with suppress(ValueError):  # any policy can be transposed when H = S: only a gain is a sign
            gain = evaluate(mdp, _checked(mdp, given.T, True)) - value
            gains.append(gain if H == S else abs(gain))
        with suppress(ValueError):
            gains.append(abs(evaluate(mdp, given[None]) - value))
        if max(gains) > 1e-9 * abs(value):
            taken = "actions by step and state" if of_actions else "probabilities by state"
            warn(f"the policy is read as {taken}, but only (H, S, A) would leave no doubt{hint}")
    return chances


def _checked(mdp: MDP, table: Floats, of_actions: bool, hint: str = "") -> Floats:
    blank = np.isnan(table) | (table == -1) if of_actions else ~np.nan_to_num(table).any(axis=-1)
    chances = table[..., None] == np.arange(mdp.shape[2]) if of_actions else table
    acts: Any = mdp.allowed.any(axis=2)  # a state with no action may hold anything
    chances, blank = np.where((acts & ~blank)[..., None], chances, 0.0), acts & blank
    wrong = (chances < 0).any(axis=2) | ~(np.abs(chances.sum(axis=2) - 1) <= TOLERANCE)
    wrong &= acts & ~blank
    if blank.any():  # which is no fault where the policy never comes, or all actions are alike
        V = _values(mdp, filled := _filled(mdp, chances))
        Q = np.array([backup(mdp, h, later) for h, later in enumerate(V[1:])])
        differ = mdp.allowed & ~np.isclose(Q, V[:-1, :-1, None], rtol=1e-12, atol=0)
        wrong |= blank & differ.any(axis=2) & reached(mdp, filled)
    if wrong.any():
        raise ValueError(
            f"policy must hold an action from 0 to {mdp.shape[2] - 1}, or probabilities that sum "
            f"to 1, at {mdp.place(*np.argwhere(wrong)[0].tolist())}{hint}"
        )
    if (banned := (chances > 0) & ~mdp.allowed).any():
        raise ValueError(
            "the policy takes an action that is not allowed, at "
            f"{mdp.place(*np.argwhere(banned)[0].tolist())}; see mdp.allowed{hint}"
        )
    return chances


def reached(mdp: MDP, chances: Floats | Booleans) -> Booleans:
    """Whether a policy can be in each state at each step."""
    (H, S, _), d = mdp.shape, mdp.dynamics
    found = np.zeros((H + 1, S + 1), bool)
    found[0, d.start] = True
    for h in range(H):
        bounds, taken = d.bounds[h % len(d.bounds)], (chances[h] > 0) & found[h, :S, None]
        found[h + 1, d.successor[bounds[0] : bounds[-1]][taken.repeat(np.diff(bounds))]] = True
    return found[:H, :S]


def _uniform(mdp: MDP) -> Floats:
    shape, allowed = _shape(mdp), choices(mdp.allowed_by_layer)
    return np.broadcast_to(allowed / allowed.sum(axis=2, keepdims=True), shape)


def _filled(mdp: MDP, chances: Floats) -> Floats:
    return np.where(chances.any(axis=2, keepdims=True), chances, _uniform(mdp))


def _values(mdp: MDP, chances: Floats) -> Floats:
    H, S, _ = mdp.shape
    V = np.zeros((H + 1, S + 1))
    for h in reversed(range(H)):
        V[h, :S] = (chances[h] * backup(mdp, h, V[h + 1])).sum(axis=1)
    return V


def backup(mdp: MDP, h: int, V: Floats) -> Floats:
    """E[r + V(s')] for every state and action at step ``h``; 0 for one that is not allowed."""
    d = mdp.dynamics
    bounds, reward = d.bounds[h % len(d.bounds)], d.reward[h % len(d.reward)]
    step = slice(bounds[0], bounds[-1])
    terms = d.probability[step] * (reward[step] + V[d.successor[step]])
    sums, listed = np.zeros(len(bounds) - 1), bounds[:-1] < bounds[1:]
    sums[listed] = np.add.reduceat(terms, bounds[:-1][listed] - bounds[0])
    return sums.reshape(mdp.shape[1:])


def _at_start(mdp: MDP, V: Floats) -> float:
    return float((mdp.dynamics.start_probability * V[mdp.dynamics.start]).sum())


def _shape(mdp: MDP) -> tuple[int, int, int]:
    if not isinstance(mdp, MDP):
        raise ValueError(
            f"expected an MDP, not {mdp!r}; an environment gives one with .draw(seed), and "
            "from_gymnasium reads one of Gymnasium's"
        )
    return mdp.shape
