"""The setting that several peers share: treating all the steps of an episode as alike."""

from dataclasses import dataclass

import numpy as np

from ..._base.checks import flag, settle
from ...learners.base import Learner
from ...problems.environments import Environment


@dataclass(frozen=True, kw_only=True)
class Poolable(Learner):
    pooled: bool = False

    def __post_init__(self) -> None:
        settle(self, pooled=flag("pooled", self.pooled))

    def doubt(self, env: Environment, seed: int) -> str | None:
        if not self.pooled:
            return None
        d = env.draw(seed).dynamics
        allowed = np.diff(d.bounds) > 0
        for outcome in (d.reward - d.low) / d.width, np.cos(d.successor)[None]:
            sums = np.pad((d.probability * outcome).cumsum(axis=1), [(0, 0), (1, 0)])
            means = np.diff(np.take_along_axis(sums, d.bounds, axis=1))
            if (means.max(axis=0, where=allowed, initial=-1) - means > 1e-6).any(where=allowed):
                return (
                    "this MDP's moves or rewards differ from step to step, and a pooled learner "
                    "averages them, so it may learn a poor policy; use one that is not pooled"
                )
        return None
