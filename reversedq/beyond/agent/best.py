"""An Agent's best policy, which is found in the same way for every learner."""

import numpy as np

from ..._base.arrays import Floats, Ints
from ...problems.dynamics import Booleans
from .scale import Scale
from .tally import Tally

SOONER = 1 - 1e-7  # a discount that only breaks ties, so that a best policy does not dawdle
DIGITS = 9  # merits that agree to so many decimals are tied

# Tables by step, state and action. The first decides, and each later one breaks what ties are left.
Ranking = list[Floats]


def plan_in(tally: Tally, scale: Scale, allowed: Booleans, pooled: bool) -> Floats:
    """Each action's merit, which is its value in the counts, with no optimism. NaN if untried.

    A state in which nothing was tried is taken to pay the least that there is.
    """
    H, S, A = tally.shape
    rows = tally.pooled().rows() if pooled else tally.rows()
    merits = np.full((H, S, A), np.nan)
    V = np.zeros(S + 1)  # V[S] is the value of having ended
    for h in reversed(range(H)):
        now = rows if pooled else rows[rows[:, 0] == h]
        _, s, a, s_next = now[:, :4].astype(int).T
        count, paid = now[:, 4:].T
        earned = count * (scale.scaled(paid / count) + SOONER * V[s_next])

        total = np.bincount(s * A + a, earned, S * A).reshape(S, A)
        tries = np.bincount(s * A + a, count, S * A).reshape(S, A)
        known = (tries > 0) & allowed[h]
        merits[h][known] = total[known] / tries[known]
        V[:S] = merits[h].max(axis=1, where=known, initial=0.0)
        V[S] = scale.idle_reward + SOONER * V[S]
    return merits


def ranking(merits: Floats, tries: Ints, Q: Floats) -> Ranking:
    """By merit; failing that, by tries in the state; and failing that, as the learner would."""
    untried = np.isnan(merits)
    met = tries.any(axis=2, keepdims=True)
    habit = np.where(met, tries, tries.sum(axis=0))  # if not met at this step, then at the others
    return [np.where(untried, -np.inf, merits.round(DIGITS)), np.where(untried, habit, 0.0), Q]


def pick(ranks: Ranking, among: Booleans) -> Ints:
    """The first-ranked of these actions, which run along the last axis. The lowest on a tie."""
    for table in ranks:
        top = table.max(axis=-1, where=among, initial=-np.inf, keepdims=True)
        among = among & (table == top)
    return np.asarray(among.argmax(axis=-1))
