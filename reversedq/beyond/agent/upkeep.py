"""What an Agent does to a learner's tables, besides letting it learn.

The learners know nothing of masks, of a range of rewards that widens, or of saved files. Each kind
of tables has an :class:`Upkeep` here, and :func:`upkeep_for` finds it.
"""

from typing import Any

import numpy as np

from ..._base.arrays import Floats, Ints
from ...learners.base import Learner, Problem
from ...learners.baselines import Random
from ...learners.variants import ReversedQ
from ...problems.dynamics import Booleans
from ..peers.lean_q import SQUARES, LeanQ
from ..peers.model import COUNT, NEXT, SUCCESSOR, ModelBased
from ..peers.planner import Planner
from ..peers.ucbvi import UCBVI


class Upkeep:
    """For optimistic tables: those named Q… are by step, state and action, and V… by state."""

    gates: tuple[str, ...] = ("Q",)  # the tables in which -inf rules an action out

    def __init__(self, learner: Learner) -> None:
        self.learner = learner

    def allow(self, tables: Any, s: int, allowed: Booleans) -> None:
        """Allow just these actions in a state, by step. One that comes back starts afresh."""
        one_action = Problem(H=len(allowed), S=1, A=1)
        fresh, _ = self.learner.new_tables(one_action, np.random.default_rng(0))
        for name in self.gates:
            rows = getattr(tables, name)[:, s]
            start = getattr(fresh, name)[:, 0]
            restored = np.where(rows == -np.inf, start, rows)
            rows[:] = np.where(allowed, restored, -np.inf)

    def rescale(self, tables: Any, gain: float, lift: float, idle_reward: float) -> None:
        """Follow a new scale, on which a reward x has become gain · x + lift.

        Optimistic values must stay optimistic, so the old greatest reward maps to the new one.
        ``idle_reward`` is what 0, the reward at each step after an ending, has become.
        """
        left = steps_left(tables)
        kept = gain / (gain + lift)
        for name, table in tables._asdict().items():
            if name.startswith("Q"):
                for h, values in enumerate(table):
                    allowed = values > -np.inf
                    values[allowed] = kept * values[allowed] + (1 - kept) * left[h]
            elif name.startswith("V"):
                table[:] = kept * table + (1 - kept) * left[:, None]
                table[:, -1] = idle_reward * left  # the value of having ended is no estimate

    def consistent(self, tables: Any) -> bool:
        """Whether tables read from a file are safe for compiled code to index with."""
        return True

    def tries(self, tables: Any) -> Ints:
        """How often each action was tried, by step, state and action. One step may serve all."""
        return np.asarray(tables.N)


class RandomUpkeep(Upkeep):
    def tries(self, tables: Any) -> Ints:
        return np.zeros(tables.Q.shape, np.int64)


class ReversedQUpkeep(Upkeep):
    gates = ("Q", "Q_breve")


class LeanQUpkeep(Upkeep):
    def allow(self, tables: Any, s: int, allowed: Booleans) -> None:
        super().allow(tables, s, allowed)
        tables.N[:, s][~allowed] = 0  # its rule ranks every action that has tries

    def rescale(self, tables: Any, gain: float, lift: float, idle_reward: float) -> None:
        """Its values hold no optimism, so they convert exactly. Q follows at the next visit."""
        left = steps_left(tables)
        tables.V[:] = gain * tables.V + lift * left[:, None]
        tables.V[:, -1] = idle_reward * left
        for h, share in enumerate(tables.share):
            # `rest` holds a reward for each step left, but for the usual next state's share.
            steps_held = left[h] - share * left[h + 1]
            tables.rest[h] = gain * tables.rest[h] + lift * steps_held
        tables.errors[:, SQUARES] *= gain**2

    def consistent(self, tables: Any) -> bool:
        return bool(tables.usual.max() < tables.V.shape[1] and tables.age[0] >= 1)


class ModelUpkeep(Upkeep):
    def rescale(self, tables: Any, gain: float, lift: float, idle_reward: float) -> None:
        super().rescale(tables, gain, lift, idle_reward)
        tables.reward_sum[:] = gain * tables.reward_sum + lift * tables.N

    def consistent(self, tables: Any) -> bool:
        links = tables.links
        if len(links) == 0 or links[0, COUNT] != len(links):
            return False
        S = tables.N.shape[1]
        in_bounds = tables.head.max() < len(links) and links[:, SUCCESSOR].max() <= S
        lists_end = (links[1:, NEXT] < np.arange(1, len(links))).all()
        return bool(in_bounds and lists_end)


class UCBVIUpkeep(ModelUpkeep):
    gates = ("Q", "B")


class PlannerUpkeep(ModelUpkeep):
    def rescale(self, tables: Any, gain: float, lift: float, idle_reward: float) -> None:
        # The sum of (gain · x + lift)², from the sums of x² and of x.
        cross = 2 * gain * lift * tables.reward_sum
        tables.squares[:] = gain**2 * tables.squares + cross + lift**2 * tables.N
        super().rescale(tables, gain, lift, idle_reward)


_BY_LEARNER: dict[type, type[Upkeep]] = {
    Learner: Upkeep,
    Random: RandomUpkeep,
    ReversedQ: ReversedQUpkeep,
    LeanQ: LeanQUpkeep,
    ModelBased: ModelUpkeep,
    UCBVI: UCBVIUpkeep,
    Planner: PlannerUpkeep,
}


def upkeep_for(learner: Learner) -> Upkeep:
    nearest = next(kind for kind in type(learner).__mro__ if kind in _BY_LEARNER)
    return _BY_LEARNER[nearest](learner)


def steps_left(tables: Any) -> Floats:
    """H, H - 1, ..., 0."""
    return np.arange(len(tables.Q), -1.0, -1.0)
