"""Running a learner that is a class of the user's own."""

import inspect
from collections.abc import Callable
from typing import Any

from .._base.arrays import Floats
from .._base.checks import whole
from .._base.interrupts import Stop
from .._base.sampling import stream
from ..learners.base import Problem
from ..learners.extendable import Extendable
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
    # Like the built-in learners, a plain one plays an idle step where the start has no action.
    allowed = mdp.choices if isinstance(learner, Extendable) else mdp.allowed
    low, width = reward_scale(mdp, learner)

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
            rewards = [(reward - low) / width for reward in played.rewards]
            learner.learn(played.states, played.actions, rewards, played.terminated)


def new_learner(mdp: MDP, make: OwnLearner, seed: int) -> Any:
    rng = stream(seed, "learner")
    if _asks_what_is_allowed(make):
        learner = make(*mdp.shape, rng, allowed=mdp.choices)
    else:
        learner = make(*mdp.shape, rng)
    if isinstance(learner, Extendable):
        learner.adapt(Problem.of(mdp))
    return learner


def reward_scale(mdp: MDP, learner: Any) -> tuple[float, float]:
    """The ``(low, width)`` for which this learner is shown (reward - low) / width."""
    if isinstance(learner, Extendable):
        return mdp.dynamics.low, mdp.dynamics.width
    return 0.0, 1.0


def _asks_what_is_allowed(make: OwnLearner) -> bool:
    try:
        default = inspect.signature(make).parameters["allowed"].default
    except (KeyError, ValueError):
        return False
    return default is None or default is inspect.Parameter.empty
