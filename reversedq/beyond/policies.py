"""A policy in the user's own words: as a table, and as a picture."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, Ints
from ..problems.mdp import MDP
from ..problems.planning import action_chances, solve
from ..problems.shapes import TOLERANCE
from ..problems.values import reached
from ..reports.tables import Cell, Table
from ..running.worlds import environment, is_gymnasium
from .gym.world import GymWorld
from .gym.wrappers import time_limit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NO_ACTION = -1
# Distinct for colour-blind readers, and unlike those of the paper's learners. With more actions
# than these, a scale takes their place.
_COLOURS = ("#AA77DD", "#555500", "#CC7777", "#446677", "#660044", "#88DDBB")
_FAINT = 0.3  # the opacity where the policy never comes
_MOST_NAMES = 30  # on an axis
_MOST_KEYED = 10  # actions in the key
_MOST_RULED = 60  # rows or columns that can have lines between them


def _actions(env: Any, policy: ArrayLike | None) -> tuple[MDP, Floats, Ints]:
    """The problem with its names, the policy's probabilities, and its action by step and state."""
    mdp = _named(env, policy) if is_gymnasium(env) else env
    chances = action_chances(mdp, solve(mdp).policy if policy is None else policy)
    live = chances.any(axis=2)
    if ((chances.max(axis=2) < 1 - TOLERANCE) & live).any():
        raise ValueError("a random policy has no one action to show; give policy.argmax(axis=-1)")
    return mdp, chances, np.where(live, chances.argmax(axis=2), _NO_ACTION)


def _named(env: Any, policy: ArrayLike | None) -> MDP:
    """An MDP in a Gymnasium environment's own terms. Given a policy, only its sizes matter."""
    world = GymWorld(env)
    S, A = world.sizes
    if policy is None:
        mdp = environment(world.env).draw(0)
    else:
        shape = np.shape(policy)
        by_step = len(shape) > 1 and shape[1] == S
        H = shape[0] if by_step else (time_limit(env) or 1)
        stay = [(s, a, s, 1, 0) for s, a in np.ndindex(S, A)]
        mdp = MDP.from_transitions(stay, horizon=H, states=S, actions=A, start=np.full(S, 1 / S))
    if mdp.shape[1] == S:
        states = [str(world.observations.element(s)) for s in range(S)]
        mdp.names = states, [str(world.moves.element(a)) for a in range(A)]
    return mdp


def policy_table(mdp: Any, policy: ArrayLike | None = None, caption: str = "") -> Table:
    """What a policy does, with a row for each state and run of steps that share an action.

    States and actions go by their names. Steps count from 0, unless the MDP's table counts from 1.
    Where a state has no action it has no row.

    Args:
        mdp: An MDP, or a Gymnasium environment, whose states go by their observations.
        policy: As for :func:`evaluate`, such as :attr:`Agent.best_policy`; by default the optimal.
        caption: What the table shows.
    """
    mdp, _, actions = _actions(mdp, policy)
    names = mdp.action_names
    first = mdp.first_step
    rows: list[list[Cell]] = []
    for state, by_step in zip(mdp.state_names, actions.T, strict=True):
        changes = (np.flatnonzero(np.diff(by_step)) + 1).tolist()
        for begin, stop in zip([0, *changes], [*changes, len(by_step)], strict=True):
            if by_step[begin] != _NO_ACTION:
                rows.append([state, begin + first, stop - 1 + first, names[by_step[begin]]])
    return Table(["State", "From step", "To step", "Action"], rows, caption)


def plot_policy(mdp: Any, policy: ArrayLike | None = None, ax: Axes | None = None) -> Axes:
    """Draw a policy's action for each step and state, faintly where it never comes.

    Args:
        mdp: As for :func:`policy_table`. Given a Gymnasium environment and a policy, none is faint.
        policy: As for :func:`policy_table`.
        ax: Where to draw; by default in a new pyplot figure.
    """
    from matplotlib import colormaps, colors, patches, ticker  # slow to import

    from ..reports.plots import new_axes, plain_legend

    mdp, chances, actions = _actions(mdp, policy)
    H = len(actions)
    shown = np.flatnonzero((actions != _NO_ACTION).any(axis=0))  # the states that have an action
    taken = np.setdiff1d(actions, [_NO_ACTION])
    ax = ax or new_axes(min(1.5 + 0.3 * len(shown), 8))

    # An action keeps its colour from one policy to the next, as far as there are colours.
    keys = np.arange(mdp.shape[2]) if mdp.shape[2] <= len(_COLOURS) else taken
    palette = colors.to_rgba_array(_COLOURS)
    if len(keys) > len(palette):
        palette = colormaps["viridis"](np.linspace(0, 1, len(keys)))
    image = palette[np.searchsorted(keys, actions)]
    opacity = np.where(reached(mdp, chances), 1, _FAINT)
    opacity[actions == _NO_ACTION] = 0
    image[..., 3] = opacity
    left = mdp.first_step - 0.5
    extent = (left, left + H, len(shown) - 0.5, -0.5)
    ax.imshow(image[:, shown].swapaxes(0, 1), aspect="auto", interpolation="nearest", extent=extent)

    rows = _spread(len(shown), _MOST_NAMES)
    states = mdp.state_names
    ax.set_yticks(rows, [_short(states[s]) for s in shown[rows]], parse_math=False)
    ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel="Step", ylabel="State")
    if max(H, len(shown)) <= _MOST_RULED:
        ax.vlines(left + np.arange(1, H), -0.5, len(shown) - 0.5, color="white", lw=1)
        ax.hlines(np.arange(1, len(shown)) - 0.5, left, left + H, color="white", lw=1)

    named = taken[_spread(len(taken), _MOST_KEYED)]
    names = mdp.action_names
    marks = [patches.Patch(color=palette[np.searchsorted(keys, a)]) for a in named]
    labels = [_short(names[a]) for a in named]
    if (opacity == _FAINT).any():
        marks.append(patches.Patch(facecolor="#777777", alpha=_FAINT))
        labels.append("faint: never reached")
    plain_legend(ax, marks, labels, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax


def _spread(count: int, most: int) -> Ints:
    """Up to ``most`` of the indices below ``count``, evenly spaced."""
    return np.arange(0, count, math.ceil(count / most))


def _short(name: str) -> str:
    return name if len(name) <= 32 else name[:31] + "…"
