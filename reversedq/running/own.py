"""Running a learner that is a class of the user's own."""

import inspect
from collections.abc import Callable
from typing import Any

from .._base.arrays import Floats
from .._base.checks import whole
from .._base.interrupts import Stop
from .._base.sampling import stream
from ..problems.mdp import MDP
from ..problems.planning import action_chances, evaluate
from .episodes import first_state, walk

OwnLearner = Callable[..., Any]  # takes H, S, A and a Generator, and `allowed` if it asks for it


def train_own(
    mdp: MDP, make: OwnLearner, seed: int, returns: Floats, values: Floats, stop: Stop
) -> None:
    """Fill ``returns``, and ``values`` unless it is empty, as ``episodes.train`` does."""
    H, _, A = mdp.shape
    world = stream(seed, "world")
    learner = new_learner(mdp, make, seed)
    needed = ["act", "learn", "policy"] if len(values) else ["act", "learn"]
    for name in needed:
        if not hasattr(learner, name):
            raise ValueError(f"{type(learner).__name__} needs a `{name}` for this run")
    allowed = mdp.allowed

    def act(h: int, s: int) -> int:
        a = whole("the action that act() returns", learner.act(h, s), 0, A - 1)
        if not allowed[h, s, a]:
            raise ValueError(
                f"{type(learner).__name__} took an action that is not allowed, at "
                f"{mdp.place(h, s, a)}; give its __init__ a parameter `allowed`, "
                "and choose where allowed[step, state] is True"
            )
        return a

    for k in range(len(returns)):
        if stop.requested:
            break
        if len(values):
            policy = learner.policy() if callable(learner.policy) else learner.policy
            values[k] = evaluate(mdp, action_chances(mdp, policy, sure=True))
        start = int(first_state(mdp.dynamics, world))
        if allowed[0, start].any():  # or the episode is over before it begins
            played = walk(mdp, act, H, start, world)
            returns[k] = played.total
            learner.learn(*played)


def new_learner(mdp: MDP, make: OwnLearner, seed: int) -> Any:
    rng = stream(seed, "learner")
    if _asks_what_is_allowed(make):
        return make(*mdp.shape, rng, allowed=mdp.choices)
    return make(*mdp.shape, rng)


def _asks_what_is_allowed(make: OwnLearner) -> bool:
    try:
        default = inspect.signature(make).parameters["allowed"].default
    except (KeyError, ValueError):
        return False
    return default is None or default is inspect.Parameter.empty
