"""Two built-in environments that are not in the paper."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._base.checks import number, settle, whole
from .._base.sampling import stream
from ..problems.environments import check_room_for
from ..problems.mdp import MDP


@dataclass(frozen=True, kw_only=True)
class GridWorld:
    """A square room. Episodes start in one corner, and each action in the opposite one pays 1.

    State ``row * size + column`` has the actions left, right, up and down. Walls stop a move.

    Args:
        size: Cells along a side.
        horizon: Steps in an episode.
        slip: The chance of moving in one of the three other directions.
    """

    size: int = 5
    horizon: int = 20
    slip: float = 0.2

    def __post_init__(self) -> None:
        settle(
            self,
            size=whole("size", self.size, least=2),
            horizon=whole("horizon", self.horizon),
            slip=number("slip", self.slip, 0, 1),
        )

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.horizon, self.size**2, 4

    def draw(self, seed: int = 0) -> MDP:
        """The room as an MDP, which is the same for every seed."""
        return self._mdp

    @cached_property
    def _mdp(self) -> MDP:
        H, S, A = self.shape
        check_room_for(S * A * A)
        s, a, move = np.indices((S, A, A)).reshape(3, -1)
        row = np.clip(s // self.size + np.array([0, 0, -1, 1])[move], 0, self.size - 1)
        column = np.clip(s % self.size + np.array([-1, 1, 0, 0])[move], 0, self.size - 1)
        chance = np.where(move == a, 1 - self.slip, self.slip / 3)
        rows = np.column_stack([s, a, row * self.size + column, chance, s == S - 1])
        return MDP.from_transitions(rows, horizon=H, states=S, actions=A)


@dataclass(frozen=True, kw_only=True)
class DeepSea:
    """Deep Sea: only moving right at every step reaches the treasure, which pays 1.

    The state is the column and the step is the depth. A move left pays ``0.01 / size``. Each seed
    draws, cell by cell, which action means right, so breaking ties one way cannot solve it.

    Args:
        size: The number of columns, and of steps in an episode.
    """

    size: int = 10

    def __post_init__(self) -> None:
        settle(self, size=whole("size", self.size, least=2))

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.size, self.size, 2

    def draw(self, seed: int = 0) -> MDP:
        """The sea with this seed's action labels."""
        n = self.size
        check_room_for(2 * n * n)
        h, s, a = np.indices((n, n, 2)).reshape(3, -1)
        right = a == stream(seed, "layout").integers(2, size=(n, n))[h, s]
        successor = np.clip(s + np.where(right, 1, -1), 0, n - 1)
        reward = np.where(right, s == n - 1, 0.01 / n)
        rows = np.column_stack([h, s, a, successor, np.ones(len(h)), reward])
        return MDP.from_transitions(rows, horizon=n, states=n, actions=2)
