"""Checking an episode that is handed to an Agent, since compiled code checks nothing."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.checks import flag, whole
from ...problems.shapes import numeric
from ...running.episodes import Played


def checked_episode(
    states: Sequence[int], actions: Sequence[int], rewards: Any, terminated: bool, Q: Floats
) -> Played:
    """The episode in plain numbers. If the task ended, its last state becomes S."""
    H, S, A = Q.shape
    ended = flag("terminated", terminated)
    earned = numeric("rewards", rewards)
    n = whole("the number of actions in an episode", len(actions), 1, H)
    if len(states) != n + 1 or earned.shape != (n,):
        raise ValueError(
            f"{n} actions need {n + 1} states and {n} rewards, not {len(states)} and {earned.size}"
        )
    path = [whole("state", s, 0, S - 1) for s in states[:n]]
    path.append(S if ended else whole("state", states[n], 0, S - 1))
    taken = [whole("action", a, 0, A - 1) for a in actions]
    for h, a in enumerate(taken):
        if Q[h, path[h], a] == -np.inf:
            raise ValueError(f"action {a} is not allowed at step {h}, state {path[h]}; use act()")
    return Played(path, taken, earned.tolist(), ended)
