"""The setting that several peers share: treating all the steps of an episode as alike."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.checks import flag, settle
from ...learners.base import Learner
from ...problems.dynamics import Booleans, at_step
from ...problems.environments import Environment
from ...problems.mdp import MDP

ALIKE = 1e-6  # chances, or rewards on a scale of 0 to 1, that differ by less count as the same


@dataclass(frozen=True, kw_only=True)
class Poolable(Learner):
    pooled: bool = False

    def __post_init__(self) -> None:
        settle(self, pooled=flag("pooled", self.pooled))

    @property
    def name(self) -> str:
        kind = type(self).__name__
        return f"{kind}-Pooled" if self.pooled else kind

    def doubt(self, env: Environment, seed: int) -> str | None:
        if not self.pooled or steps_are_alike(env.draw(seed)):
            return None
        return (
            "this MDP's moves or rewards differ from step to step, and a pooled learner "
            "averages them, so it may learn a poor policy; use one that is not pooled"
        )


def pools(learner: Learner) -> bool:
    """Whether what this learner sees at one step serves it at every step."""
    return isinstance(learner, Poolable) and learner.pooled


def steps_are_alike(mdp: MDP) -> bool:
    """Whether each action has the same mean reward and next states wherever it is allowed."""
    _, S, A = mdp.shape
    d = mdp.dynamics
    steps = max(len(d.bounds), len(d.reward))
    if steps == 1:
        return True

    allowed = mdp.allowed[:steps].reshape(steps, S * A)
    pair = np.repeat(np.arange(d.bounds[:, 1:].size) % (S * A), np.diff(d.bounds).ravel())
    # Number the different transitions, whichever steps list them.
    transitions, number = np.unique(pair * (S + 1) + d.successor, return_inverse=True)
    owner = transitions // (S + 1)

    first_rewards = np.full(S * A, np.nan)
    first_chances = np.full(len(transitions), np.nan)
    for h in range(steps):
        bounds, paid = at_step(d, h)
        listed = slice(bounds[0], bounds[-1])
        chance = d.probability[listed]
        reward = (paid[listed] - d.low) / d.width
        rewards = np.bincount(pair[listed], chance * reward, S * A)
        chances = np.bincount(number[listed], chance, len(transitions))
        if not _as_at_first(rewards, first_rewards, allowed[h]):
            return False
        if not _as_at_first(chances, first_chances, allowed[h, owner]):
            return False
    return True


def _as_at_first(now: NDArray[Any], first: Floats, allowed: Booleans) -> bool:
    """Compare what is allowed now with its ``first`` value, which is filled in if it is NaN."""
    new = allowed & np.isnan(first)
    first[new] = now[new]
    return bool((np.abs(now - first)[allowed] <= ALIKE).all())
