"""What ``Agent.for_env`` finds out about an environment before it makes the agent."""

from typing import Any, NamedTuple

from ..._base.checks import fits, whole
from ...learners import Learner
from ...problems.dynamics import Booleans
from ...problems.mdp import MDP
from ...problems.notes import warn
from ..gym.spaces import mask_advice
from ..gym.world import GymWorld
from ..gym.wrappers import NO_LIMIT, time_limit
from .scale import Range


class Sizes(NamedTuple):
    shape: tuple[int, int, int]
    allowed: Booleans | None
    rewards: Range
    can_end: bool  # as far as is known


def sizes_of_mdp(mdp: MDP, horizon: int | None) -> Sizes:
    H, S, A = mdp.shape
    if horizon is not None:
        H = whole("horizon", horizon, most=H)
    d = mdp.dynamics
    rewards = float(d.reward.min()), float(d.reward.max())
    return Sizes((H, S, A), mdp.allowed[:H], rewards, can_end=bool((d.successor == S).any()))


def sizes_of_gym(
    env: Any, horizon: int | None, learner: Learner, guess: bool, masks: bool
) -> Sizes:
    """With ``guess``, it plays to find the rewards that no table tells."""
    from ..gym.survey import survey  # SciPy's sparse arrays load slowly

    world = GymWorld(env)
    if horizon is None:
        horizon = time_limit(env)
    if horizon is None:
        raise ValueError(NO_LIMIT)
    shape = whole("horizon", horizon), *world.sizes

    advice = mask_advice(world.env.observation_space)
    try:
        check_memory(shape, learner)
    except ValueError as error:
        raise ValueError(f"{error}. {advice}" if advice else str(error)) from None
    if advice:
        warn(f"the agent has {shape[1]:,} states. {advice}")

    found = survey(world, shape[0], guess, masks)
    return Sizes(shape, found.allowed, found.rewards, found.can_end)


def check_memory(shape: tuple[int, int, int], learner: Learner) -> None:
    fits(f"an agent with (H, S, A) = {shape}", learner.table_bytes(*shape, 1))
