"""Sums over an MDP's transitions, backward for values and forward for where a policy goes.

A value table has a column S beyond the states, for an episode that has ended. It is always 0.
"""

import numpy as np

from .._base.arrays import Floats
from .dynamics import Booleans, at_step, choices
from .mdp import MDP


def backup(mdp: MDP, h: int, V: Floats, absolute: bool = False) -> Floats:
    """E[r + V(s')] for every state and action at step ``h``; 0 for one that is not allowed.

    With ``absolute``, |r| stands for r.
    """
    d = mdp.dynamics
    bounds, reward = at_step(d, h)
    step = slice(bounds[0], bounds[-1])
    r = np.abs(reward[step]) if absolute else reward[step]
    terms = d.probability[step] * (r + V[d.successor[step]])
    firsts = bounds[:-1]
    listed = firsts < bounds[1:]
    sums = np.zeros(len(firsts))
    sums[listed] = np.add.reduceat(terms, firsts[listed] - bounds[0])
    return sums.reshape(mdp.shape[1:])


def policy_values(mdp: MDP, chances: Floats) -> Floats:
    """The value of each step and state, under these probabilities of the actions."""
    H, S, _ = mdp.shape
    V = np.zeros((H + 1, S + 1))
    for h in reversed(range(H)):
        V[h, :S] = (chances[h] * backup(mdp, h, V[h + 1])).sum(axis=1)
    return V


def at_start(mdp: MDP, V: Floats) -> float:
    """The mean of the first step's values, over the states that an episode can start in."""
    return float((mdp.dynamics.start_probability * V[mdp.dynamics.start]).sum())


def uniform(mdp: MDP) -> Floats:
    """The policy that takes every allowed action with equal chance."""
    allowed = choices(mdp.allowed_by_layer)
    return np.broadcast_to(allowed / allowed.sum(axis=2, keepdims=True), mdp.shape)


def reached(mdp: MDP, chances: Floats | Booleans) -> Booleans:
    """Whether a policy can be in each state at each step."""
    H, S, _ = mdp.shape
    d = mdp.dynamics
    found = np.zeros((H + 1, S + 1), bool)
    found[0, d.start] = True
    for h in range(H):
        bounds, _ = at_step(d, h)
        taken = (chances[h] > 0) & found[h, :S, None]
        can_happen = taken.repeat(np.diff(bounds))  # by transition
        found[h + 1, d.successor[bounds[0] : bounds[-1]][can_happen]] = True
    return found[:H, :S]
