"""What files of formats 1 to 3 leave out: the scale of the rewards, and some learners' tally."""

from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..peers.model import COUNT, NEXT, SUCCESSOR
from .scale import Range, Scale, with_zero
from .tally import Tally


def older_scale(rewards: Range) -> Scale:
    """The scale that such an agent learned on. It held 0, and small rewards were not stretched."""
    least, greatest = with_zero(rewards)
    if least == 0 and greatest <= 1:
        return Scale(0.0, 1.0)
    return Scale(least, greatest - least)


def tally_of_model(tables: Any, scale: Scale) -> Tally:
    """A learner with a model had no tally, but its own counts hold as much."""
    tally = Tally(tables.Q.shape)
    for layer, s, a in np.argwhere(tables.N).tolist():
        reward = scale.low + scale.width * tables.reward_sum[layer, s, a] / tables.N[layer, s, a]
        link = tables.head[layer, s, a]
        while link:
            s_next, count, link = tables.links[link, [SUCCESSOR, COUNT, NEXT]].tolist()
            tally.add((layer, s, a, s_next), count, count * float(reward))
    return tally


def merits_of_lean_q(tables: Any) -> Floats:
    """LeanQ had no tally, and its tables cannot give one. Its own values serve as the merits."""
    next_step = np.arange(1, len(tables.V))[:, None, None]
    values = tables.rest + tables.share * tables.V[next_step, tables.usual]
    return np.where(tables.N > 0, values, np.nan)
