"""An MDP from a Gymnasium environment's transition table, once play has borne the table out."""

import inspect
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base.checks import spelling, whole
from ...problems.mdp import MDP
from ...problems.notes import recipe_for, warn
from .check import PROOF, check, evidence, log_mean
from .spaces import numberings, refuse_old_api, require_gymnasium
from .view import Disagreement, View
from .wrappers import NO_LIMIT, borrowed, overrides, suspects, time_limit

_RESETS = 10_000  # to estimate a start
_CHECKING_RESETS = 1000  # to check a published one
_TRUSTED_RESETS = 200  # to check it where the environment's code is known


def from_gymnasium(
    env: Any, horizon: int | None = None, start: ArrayLike | None = None, **keywords: Any
) -> MDP:
    """Read an MDP from a Gymnasium environment's table ``P``, and check it against seeded play.

    Reward, observation and action wrappers are applied to the table. If play still disagrees with
    it, the environment is refused. It is left as it was. See :ref:`the manual <gym-format>`.

    Args:
        env: An environment, or its id.
        horizon: Steps in an episode; by default the environment's tightest time limit.
        start: The first state or its distribution; by default ``initial_state_distrib``. If that is
            missing or resets disagree, it is estimated from them, with a warning unless all agree.
        keywords: With an id, these go to ``gymnasium.make``.
    """
    horizon = None if horizon is None else whole("horizon", horizon)
    if isinstance(env, str):
        with make(env, horizon, keywords) as made:
            return from_gymnasium(made, horizon, start)
    if keywords:
        raise ValueError(f"{', '.join(keywords)} can go with an id only{recipe_for(keywords)}")
    if not isinstance(env, require_gymnasium().Env):
        numberings(env)  # which says what it is instead
    notes: list[str] = []
    with _faults_explained(env), borrowed(env):
        refuse_old_api(env)
        view = View(env)
        limit = time_limit(env)
        if getattr(env.unwrapped, "fickle_passenger", False):  # however seldom play meets one
            raise Disagreement("it leaves out the fickle passenger")
        if view.own and horizon and horizon > view.own.shape[0]:
            most = view.own.shape[0]
            raise ValueError(f"this environment ends after {most} steps; give no more")
        first = _first_states(view, notes)
        if start is not None:  # the user's own replaces it, so how it was found does not matter
            notes.clear()
        if overrides(env, "step") and first is not None:
            limit = check(view, first, horizon, limit, notes)
        else:
            notes.append("the environment cannot be played, so its table is taken on trust")

    H = horizon or limit
    if not H:
        raise ValueError(NO_LIMIT)
    if limit and limit < H:
        notes.append(f"the environment stops after {limit} steps, but the MDP goes on to {H}")
    if start is None and first is None:
        raise ValueError("the environment has no reset() to tell where it starts; give the start")
    for note in notes:
        warn(note)
    return view.mdp(H, first if start is None else start)


@contextmanager
def _faults_explained(env: Any) -> Iterator[None]:
    """Turn whatever goes wrong in playing the environment into a ValueError with advice."""
    advice = " reversedq.Agent.for_env(env) learns from play alone, and needs no table"
    if suspects(env):
        advice = f" Look at {' and '.join(suspects(env))}.{advice}"
    try:
        yield
    except Disagreement as error:
        raise ValueError(f"the environment does not follow its table: {error}.{advice}") from None
    except (MemoryError, ValueError):
        raise
    except Exception as error:
        raise ValueError(f"checking the table by play failed with {error!r}.{advice}") from error


def make(name: str, horizon: int | None, keywords: Mapping[str, Any]) -> Any:
    """The environment with this id, however it is spelled, lasting ``horizon`` steps if given."""
    gymnasium = require_gymnasium()
    import_module("reversedq.gym")  # registers the chain and the lock

    ids = {spelling(known): known for known in gymnasium.registry}
    name = ids.get(spelling(name), name.strip())
    if horizon is not None:
        lasts = "horizon" if name.startswith("reversedq/") else "max_episode_steps"
        keywords = {lasts: whole("horizon", horizon), **keywords}
    try:
        with warnings.catch_warnings(action="ignore"):  # an outdated id warns, and then fails
            env = gymnasium.make(name, **keywords)
    except Exception as error:  # an environment may raise anything at a keyword that it dislikes
        cause = str(error).partition(" was raised from")[0]
        what = "its keywords" if keywords.keys() - {"max_episode_steps"} else "the id"
        raise ValueError(
            f"Gymnasium cannot make {name!r}; check {what}: {cause}{recipe_for(keywords)}"
        ) from None
    for key, parameter in inspect.signature(type(env.unwrapped)).parameters.items():
        if isinstance(parameter.default, bool) and isinstance(keywords.get(key), str):
            raise ValueError(f"{key} must be True or False, not {keywords[key]!r}")
    return env


def _first_states(view: View, notes: list[str]) -> Any:
    """The published start if seeded resets bear it out, and otherwise their own frequencies."""

    def counted(resets: int) -> Any:
        return np.bincount([view.reset(seed) for seed in range(resets)], minlength=view.states)

    if not overrides(view.env, "reset"):
        return view.start
    if view.start is not None:
        counts = counted(_CHECKING_RESETS if suspects(view.env) else _TRUSTED_RESETS)
        listed = view.start > 0
        chances = view.start[listed] / view.start.sum()
        if not counts[~listed].any() and log_mean(evidence(counts[listed], chances)) < PROOF:
            return view.start
    counts = counted(_RESETS)
    if np.count_nonzero(counts) > 1:
        fault = "is not published" if view.start is None else "is not the one that resets follow"
        notes.append(f"the start distribution {fault}, so it is estimated from {_RESETS} resets")
    return counts / _RESETS
